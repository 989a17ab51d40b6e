#include <string>

#include <absl/strings/ascii.h>

#include "common/text/detect.h"
#include "common/text/line_cursor.h"
#include "common/text/readers.h"
#include "common/text/scan.h"

namespace mpcmatch {
namespace {

class FastaReader {
 public:
  FastaReader(Source& source, RecordSink& sink, Digits digits)
      : source_(source), cursor_(source), sink_(sink), digits_(digits) {}

  absl::Status Read() {
    MPC_RETURN_IF_ERROR(RefuseOtherFormats());
    MPC_RETURN_IF_ERROR(SkipTitle());
    while (!source_.Peek().empty()) {
      MPC_RETURN_IF_ERROR(cursor_.TakeHeader(sink_));
      MPC_RETURN_IF_ERROR(TakeSequence());
    }
    return source_.status();
  }

 private:
  // Either would pass for a title, up to some '>' that is no header.
  absl::Status RefuseOtherFormats() {
    const std::string_view head = source_.PeekHead();
    if (LooksLikeFastq(head, source_.HeadIsAll())) {
      return source_.Malformed("it is FASTQ, not FASTA; use --format fastq");
    }
    if (head.substr(0, head.find('>')).find('\0') != std::string_view::npos) {
      return source_.Malformed("it is binary, not FASTA; use --format raw");
    }
    return absl::OkStatus();
  }

  // Moves to the first header, or to the end of a file without records.
  absl::Status SkipTitle() {
    uint64_t size = 0;
    uint64_t lines = 0;
    std::optional<char> first = cursor_.SkipBlanks();
    for (; first && first != '>' && size <= kHeadSize; first = cursor_.SkipBlanks()) {
      const uint64_t skipped = cursor_.SkipRestOfLine();
      if (first == ';') continue;
      size += skipped;
      ++lines;
    }
    if (lines == 0) return absl::OkStatus();
    if (!first || size > kHeadSize) {
      return source_.Malformed(
          "it does not start with a FASTA header; add a line such as \">name\", or use --format "
          "lines");
    }
    source_.Warn(Cat("ignoring ", lines, lines == 1 ? " line" : " lines",
                     " above the first FASTA header, which is on line ", cursor_.line()));
    return absl::OkStatus();
  }

  // Moves to the next header, or to the end.
  absl::Status TakeSequence() {
    bool after_residue = false;
    for (std::string_view rest = source_.Peek(); !rest.empty(); rest = source_.Peek()) {
      if (residues_.size() < rest.size()) residues_.resize(rest.size());
      const auto [read, written] = CopyResidues(rest, residues_.data());
      if (written > 0) MPC_RETURN_IF_ERROR(sink_.Append({residues_.data(), written}));
      if (read > 0) after_residue = !IsSpace(rest[read - 1]);
      source_.Skip(read);
      if (read == rest.size()) continue;

      const char stop = rest[read];
      if (stop == '>') {
        if (after_residue) WarnOfJoinedFiles();
        break;
      }
      if (stop == ';') {
        cursor_.SkipRestOfLine();
      } else if (digits_ == Digits::kDrop && absl::ascii_isdigit(stop)) {
        source_.Skip(1);
      } else if (!cursor_.SkipInvisible()) {
        MPC_RETURN_IF_ERROR(sink_.Append({&stop, 1}));
        source_.Skip(1);
      }
    }
    return absl::OkStatus();
  }

  // `cat` does this to a file that lacks its last line end.
  void WarnOfJoinedFiles() {
    if (std::exchange(warned_of_join_, true)) return;
    source_.Warn("a '>' in the middle of a sequence line is taken as the start of a header");
  }

  Source& source_;
  LineCursor cursor_;
  RecordSink& sink_;
  const Digits digits_;
  std::string residues_;
  bool warned_of_join_ = false;
};

}  // namespace

absl::Status ReadFasta(Source& source, RecordSink& sink, Digits digits) {
  return FastaReader(source, sink, digits).Read();
}

}  // namespace mpcmatch
