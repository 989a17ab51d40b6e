#include "common/text/pattern_file.h"

#include "common/text/blanks.h"
#include "common/text/detect.h"
#include "common/text/file_source.h"
#include "common/text/pattern_source.h"
#include "common/text/readers.h"
#include "common/text/scan.h"

namespace mpcmatch {
namespace {

absl::Status PatternFileTooLarge(const Source& source) {
  return source.Malformed(Cat("the pattern is past the limit of ", FormatSize(kMaxPatternSize),
                              "; search for a part of it"));
}

// Keeps the sequence of the one record that a pattern file may have.
class SequenceCollector final : public ByteCollector {
 public:
  explicit SequenceCollector(const Source& source)
      : ByteCollector(kMaxPatternSize, PatternFileTooLarge(source)), source_(source) {}

  absl::Status StartSection(std::string_view /*name*/) override {
    if (++sections_ == 1) return absl::OkStatus();
    return source_.Malformed(
        "--pattern-file takes one pattern, but this file has several FASTA records; use -f to "
        "search for each of them");
  }

 private:
  const Source& source_;
  uint64_t sections_ = 0;
};

absl::StatusOr<Spool::Contents> CollectSequence(Source& source) {
  SequenceCollector collector(source);
  MPC_RETURN_IF_ERROR(ReadFasta(source, collector, Digits::kKeep));
  return std::move(collector).Finish();
}

// The parser has the exact limit. This one spares reading what cannot be within it: a file is
// taken to spend up to four bytes on an element, as in "\x4D", if its head shows such spelling.
uint64_t PatternSourceLimit(std::string_view head, Syntax syntax) {
  const bool verbose = syntax == Syntax::kHex ||
                       (syntax == Syntax::kWildcard && head.find_first_of("\\[+*{") < head.size());
  return kMaxPatternSize * (verbose ? 4 : 1);
}

// Drops the blank lines at the end, and the line end before them. The last line keeps its blanks.
std::string_view WithoutFinalBlankLines(std::string_view text) {
  const size_t visible = WithoutTrailingBlanks(text).size();
  return text.substr(0, visible + FindLineEnd(text.substr(visible)));
}

// A single line is a pattern even if it starts with '>'. Below a header there may be wildcards,
// which would not look like a sequence.
bool IsFastaPattern(Source& source) {
  const std::string_view head = WithoutFinalBlankLines(source.PeekHead());
  const bool named = FormatByExtension(source.name()) == TextFormat::kFasta;
  if (FindLineEnd(head) == head.size()) return named && head.starts_with('>');
  return named || head.starts_with('>') || LooksLikeFasta(head, /*whole=*/true);
}

bool HasLineEnd(const Spool::Contents& contents) {
  for (std::string_view rest = contents.bytes; !rest.empty();) {
    const std::string_view slice = rest.substr(0, 4 * kMiB);
    if (FindLineEnd(slice) < slice.size()) return true;
    if (contents.mapping != nullptr) contents.mapping->Evict(slice);
    rest.remove_prefix(slice.size());
  }
  return false;
}

}  // namespace

absl::StatusOr<Spool::Contents> ReadPatternFile(const std::string& path,
                                                const PatternFileOptions& options) {
  const ReadContext context{.on_warning = options.on_warning};
  MPC_ASSIGN_OR_RETURN(std::unique_ptr<Source> source, OpenFileSource(path, context));
  if (options.syntax == Syntax::kFixed && options.raw_text) {
    return CollectBytes(*source, kMaxPatternSize, PatternFileTooLarge(*source));
  }

  MPC_ASSIGN_OR_RETURN(source, DecodePatternSource(std::move(source), options.encoding));
  if (options.syntax != Syntax::kHex && IsFastaPattern(*source)) return CollectSequence(*source);

  const uint64_t limit = PatternSourceLimit(source->PeekHead(), options.syntax);
  constexpr uint64_t kRoomForBlankLines = 64 * kKiB;
  MPC_ASSIGN_OR_RETURN(Spool::Contents contents, CollectBytes(*source, limit + kRoomForBlankLines,
                                                              PatternFileTooLarge(*source)));
  contents.bytes = WithoutFinalBlankLines(contents.bytes);
  if (contents.bytes.size() > limit) return PatternFileTooLarge(*source);
  if (options.syntax != Syntax::kHex && HasLineEnd(contents)) {
    return source->Malformed(
        "--pattern-file takes one pattern, but this file has several lines; use -f to search for "
        "each of them, or -F --format raw for the file's exact bytes");
  }
  return contents;
}

}  // namespace mpcmatch
