// The flat files of GenBank and EMBL. A record runs from a line that names it to a line of `//`,
// and ends in its sequence, in numbered lines:
//
//   LOCUS       P1   8 bp             ID   P1; SV 1; linear; 8 BP.
//   ORIGIN                            SQ   Sequence 8 BP;
//           1 aagaattc                     aagaattc          8
//   //                                //

#include <string>
#include <utility>

#include <absl/strings/ascii.h>

#include "common/text/line_cursor.h"
#include "common/text/readers.h"
#include "common/text/scan.h"

namespace mpcmatch {
namespace {

struct FlatFileKind {
  std::string_view name;
  std::string_view name_keyword;
  std::string_view sequence_keyword;
};

class FlatFileReader {
 public:
  FlatFileReader(const FlatFileKind& kind, Source& source, RecordSink& sink)
      : kind_(kind), source_(source), cursor_(source), sink_(sink) {}

  // Only the first record may have other text above it, such as the title of a release.
  absl::Status Read() {
    bool has_text = false;
    for (; cursor_.SkipBlanks(); has_text = true) {
      if (AtKeyword(kind_.name_keyword)) {
        MPC_RETURN_IF_ERROR(TakeRecord());
      } else if (records_ > 0) {
        return Fault(Cat("is followed by text that does not start with ", kind_.name_keyword));
      }
      cursor_.SkipRestOfLine();
    }
    if (records_ > 0 || !has_text) return source_.status();
    return source_.Malformed(Cat("it has no ", kind_.name, " record; choose another --format"));
  }

 private:
  bool AtKeyword(std::string_view keyword) {
    if (!source_.StartsWith(keyword)) return false;
    const std::string_view ahead = source_.Peek(keyword.size() + 1);
    return ahead.size() == keyword.size() || IsSpace(ahead[keyword.size()]);
  }

  // Moves to the start of the next line that is not empty. Keywords count only there.
  bool NextLine() {
    cursor_.SkipRestOfLine();
    while (!source_.Peek().empty() && IsLineEnd(source_.Peek().front())) source_.Skip(1);
    return !source_.Peek().empty();
  }

  // Stops on its last line.
  absl::Status TakeRecord() {
    ++records_;
    source_.Skip(kind_.name_keyword.size());
    while (source_.StartsWith(" ") || source_.StartsWith("\t")) source_.Skip(1);
    MPC_ASSIGN_OR_RETURN(name_, cursor_.TakeName());
    if (name_.ends_with(';')) name_.pop_back();
    MPC_RETURN_IF_ERROR(sink_.StartSequence('>', name_));

    bool in_sequence = false;
    while (NextLine() && !AtKeyword(kind_.name_keyword)) {
      if (source_.StartsWith("//")) {
        if (!in_sequence) WarnOfMissingSequence();
        sink_.EndRecord();
        return absl::OkStatus();
      }
      if (in_sequence && !AtKeyword("CONTIG")) MPC_RETURN_IF_ERROR(TakeSequenceLine());
      in_sequence |= AtKeyword(kind_.sequence_keyword);
    }
    return Fault("is cut off before its line of //");
  }

  absl::Status TakeSequenceLine() {
    for (auto rest = source_.Peek(); !rest.empty() && !IsLineEnd(rest[0]); rest = source_.Peek()) {
      letters_ = source_.Take(FindLineEnd(rest));
      std::erase_if(letters_, [](char byte) {
        return !absl::ascii_isgraph(byte) || absl::ascii_isdigit(byte);
      });
      MPC_RETURN_IF_ERROR(sink_.Append(letters_));
    }
    return absl::OkStatus();
  }

  void WarnOfMissingSequence() {
    if (std::exchange(warned_, true)) return;
    source_.Warn(Cat("the record ", Quote(name_),
                     " holds no sequence; download it with its sequence, or as FASTA"));
  }

  absl::Status Fault(std::string_view fault) const {
    return source_.Malformed(Cat("the ", kind_.name, " record ", Quote(name_), " ", fault,
                                 "; repair the file, or use --format lines"));
  }

  const FlatFileKind kind_;
  Source& source_;
  LineCursor cursor_;
  RecordSink& sink_;
  uint64_t records_ = 0;
  std::string name_;
  std::string letters_;
  bool warned_ = false;
};

}  // namespace

absl::Status ReadGenbank(Source& source, RecordSink& sink) {
  return FlatFileReader({"GenBank", "LOCUS", "ORIGIN"}, source, sink).Read();
}

absl::Status ReadEmbl(Source& source, RecordSink& sink) {
  return FlatFileReader({"EMBL", "ID", "SQ"}, source, sink).Read();
}

}  // namespace mpcmatch
