#include "common/text/pattern_file.h"

#include <algorithm>
#include <optional>

#include "common/text/compression.h"
#include "common/text/detect.h"
#include "common/text/encoding.h"
#include "common/text/file_source.h"
#include "common/text/readers.h"
#include "common/text/scan.h"
#include "common/text/utf8.h"

namespace mpcmatch {
namespace {

// Keeps the one section of a pattern file, in the file's own mapping if it is offered.
class PatternCollector final : public TextSink {
 public:
  PatternCollector(const Source& source, uint64_t limit) : source_(source), limit_(limit) {}

  absl::Status StartSection(std::string_view /*name*/) override {
    if (++sections_ == 1) return absl::OkStatus();
    return source_.Malformed(
        "a pattern file of several FASTA records is reserved; search for each record in turn");
  }

  absl::Status Append(std::string_view bytes) override {
    MPC_RETURN_IF_ERROR(CheckSize(spool_.size() + bytes.size()));
    return spool_.Append(bytes);
  }

  // Source::Drain makes this its only call.
  absl::Status AppendMapped(const std::shared_ptr<const Mapping>& mapping,
                            std::string_view bytes) override {
    mapped_ = {.bytes = bytes, .storage = mapping, .mapping = mapping};
    return CheckSize(bytes.size());
  }

  absl::StatusOr<Spool::Contents> Finish() && {
    if (mapped_) return *mapped_;
    return std::move(spool_).Finish();
  }

 private:
  absl::Status CheckSize(uint64_t size) const {
    if (size <= limit_) return absl::OkStatus();
    return source_.Malformed(Cat("the pattern is past the limit of ", FormatSize(kMaxPatternSize),
                                 "; search for a part of it"));
  }

  const Source& source_;
  const uint64_t limit_;
  Spool spool_{""};
  std::optional<Spool::Contents> mapped_;
  uint64_t sections_ = 0;
};

absl::StatusOr<Spool::Contents> CollectBytes(Source& source, uint64_t limit) {
  PatternCollector collector(source, limit);
  MPC_RETURN_IF_ERROR(source.Drain(collector));
  return std::move(collector).Finish();
}

absl::StatusOr<Spool::Contents> CollectSequence(Source& source) {
  PatternCollector collector(source, kMaxPatternSize);
  MPC_RETURN_IF_ERROR(ReadFasta(source, collector));
  return std::move(collector).Finish();
}

// The parser has the exact limit. This one spares reading what cannot be within it: a file is
// taken to spend up to four bytes on an element, as in "\x4D", if its head shows such spelling.
uint64_t PatternSourceLimit(std::string_view head, Syntax syntax) {
  const bool verbose = syntax == Syntax::kHex ||
                       (syntax == Syntax::kWildcard && head.find_first_of("\\[+*{") < head.size());
  return kMaxPatternSize * (verbose ? 4 : 1) + std::string_view("\r\n").size();
}

std::string_view WithoutFinalLineEnd(std::string_view text) {
  if (text.ends_with('\n')) text.remove_suffix(1);
  if (text.ends_with('\r')) text.remove_suffix(1);
  return text;
}

// A single line is a pattern even if it starts with '>'. Below a header there may be wildcards,
// which would not look like a sequence.
bool IsFastaPattern(Source& source) {
  const std::string_view head = WithoutFinalLineEnd(source.PeekHead());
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
    return CollectBytes(*source, kMaxPatternSize);
  }

  source = Decompress(std::move(source));
  Utf8Validator utf8;
  utf8.Feed(source->PeekHead());
  const bool is_utf8 = source->PeekHead().size() < kHeadSize ? utf8.valid() : !utf8.failed();
  MPC_ASSIGN_OR_RETURN(source, Decode(std::move(source), is_utf8 ? "" : options.encoding));
  if (options.syntax != Syntax::kHex && IsFastaPattern(*source)) return CollectSequence(*source);

  const uint64_t limit = PatternSourceLimit(source->PeekHead(), options.syntax);
  MPC_ASSIGN_OR_RETURN(Spool::Contents contents, CollectBytes(*source, limit));
  contents.bytes = WithoutFinalLineEnd(contents.bytes);
  if (options.syntax != Syntax::kHex && HasLineEnd(contents)) {
    return source->Malformed(
        "a pattern file of several lines is reserved, even if they are blank; search for each line "
        "in turn, or for the file's exact bytes with -F --format raw");
  }
  return contents;
}

}  // namespace mpcmatch
