// SAM: below a header of lines that start with '@', each line is a read, in fields between tabs.

#include "common/text/line_cursor.h"
#include "common/text/readers.h"
#include "common/text/scan.h"

namespace mpcmatch {
namespace {

class SamReader {
 public:
  SamReader(Source& source, RecordSink& sink) : source_(source), cursor_(source), sink_(sink) {}

  absl::Status Read() {
    while (const std::optional<char> first = cursor_.SkipBlanks()) {
      if (first != '@') MPC_RETURN_IF_ERROR(TakeRead());
      cursor_.SkipRestOfLine();
    }
    return source_.status();
  }

 private:
  enum class Field { kOther, kSequence, kQuality };

  static constexpr int kFieldsBetweenNameAndSequence = 8;

  absl::Status TakeRead() {
    MPC_ASSIGN_OR_RETURN(const std::string_view name, cursor_.TakeName());
    MPC_RETURN_IF_ERROR(sink_.StartSequence('@', name));
    for (int i = 0; i < kFieldsBetweenNameAndSequence; ++i) {
      MPC_RETURN_IF_ERROR(TakeField(Field::kOther).status());
    }
    MPC_ASSIGN_OR_RETURN(const uint64_t bases, TakeField(Field::kSequence));
    sink_.AddSurroundings("\n+\n");
    const bool has_star = source_.StartsWith("\t*");
    MPC_ASSIGN_OR_RETURN(const uint64_t scores, TakeField(Field::kQuality));
    if (scores != bases && (scores > 0 || !has_star)) {
      return Fault(Cat("has a sequence of length ", bases, " but a quality of length ", scores));
    }
    sink_.EndReadWithoutQuality(bases - scores);
    return absl::OkStatus();
  }

  // Takes a tab and the field after it. Gives its size, which is zero for a lone '*'.
  absl::StatusOr<uint64_t> TakeField(Field field) {
    if (!source_.StartsWith("\t")) return Fault("has fewer than 11 fields");
    source_.Skip(1);
    if (source_.StartsWith("*") && FindSpace(source_.Peek(2).substr(0, 2)) == 1) {
      source_.Skip(1);
      return 0;
    }
    uint64_t size = 0;
    for (auto rest = source_.Peek(); !rest.empty() && !IsSpace(rest[0]); rest = source_.Peek()) {
      const std::string_view part = source_.Take(FindSpace(rest));
      size += part.size();
      if (field == Field::kSequence) MPC_RETURN_IF_ERROR(sink_.Append(part));
      if (field == Field::kQuality) sink_.AddSurroundings(part);
    }
    return size;
  }

  absl::Status Fault(std::string_view fault) const {
    return source_.Malformed(Cat("line ", cursor_.line(), ": the SAM record ", fault,
                                 "; repair the file, or use --format lines"));
  }

  Source& source_;
  LineCursor cursor_;
  RecordSink& sink_;
};

}  // namespace

absl::Status ReadSam(Source& source, RecordSink& sink) { return SamReader(source, sink).Read(); }

}  // namespace mpcmatch
