#include <algorithm>
#include <array>

#include "common/pattern/nucleotides.h"
#include "common/text/line_cursor.h"
#include "common/text/readers.h"
#include "common/text/scan.h"

namespace mpcmatch {
namespace {

class FastqReader {
 public:
  FastqReader(Source& source, RecordSink& sink) : source_(source), cursor_(source), sink_(sink) {}

  absl::Status Read() {
    while (true) {
      MPC_RETURN_IF_ERROR(TakeTidyReads());
      const std::optional<char> first = cursor_.SkipBlanks();
      if (!first) return source_.status();
      record_line_ = cursor_.line();
      if (first != '@') {
        return Fault(first == '>' ? "starts with '>', as in FASTA" : "does not start with '@'");
      }
      MPC_RETURN_IF_ERROR(TakeAnyRead());
      sink_.EndRecord();
      cursor_.SkipBlanks();  // The quick way needs the next record at the very front.
    }
  }

 private:
  enum class Part { kSequence, kQuality };

  struct Extent {
    uint64_t size = 0;
    uint64_t lines = 0;
  };

  // The quick way, for as long as records are tidy and lie whole in the source's buffer.
  absl::Status TakeTidyReads() {
    while (true) {
      std::string_view rest = source_.Peek();
      const size_t size = rest.size();
      const size_t count = TakePlainReads(rest, reads_);
      if (count == 0) return absl::OkStatus();
      MPC_RETURN_IF_ERROR(sink_.AddReads(std::span(reads_).first(count)));
      source_.Skip(size - rest.size());
      cursor_.AddLines(4 * count);
    }
  }

  absl::Status TakeAnyRead() {
    MPC_RETURN_IF_ERROR(cursor_.TakeHeader(sink_));
    Extent sequence;
    for (auto first = cursor_.SkipBlanks(); first != '+'; first = cursor_.SkipBlanks()) {
      if (!first) return Fault("is cut off before its '+' line");
      if (first == '@') return Fault("has no '+' line");
      MPC_RETURN_IF_ERROR(TakeLine(Part::kSequence, sequence));
    }
    cursor_.SkipRestOfLine();
    sink_.AddSurroundings("\n+\n");

    // A quality line may start with '@' or '+', so only the count tells where the quality ends.
    Extent quality;
    while (quality.size < sequence.size) {
      const std::optional<char> first = cursor_.SkipBlanks();
      const bool next_header =
          first == '@' && quality.lines > 0 && sequence.lines == 1 && ReadComesNext();
      if (!first || next_header) break;
      MPC_RETURN_IF_ERROR(TakeLine(Part::kQuality, quality));
    }
    if (quality.size == sequence.size) return absl::OkStatus();
    return Fault(
        Cat("has a sequence of length ", sequence.size, " but a quality of length ", quality.size));
  }

  // A quality that is too short must not swallow the next read, even if that has the right length.
  bool ReadComesNext() {
    std::string_view ahead = source_.PeekHead();
    TakeFilledLine(ahead);
    const std::string_view bases = TakeFilledLine(ahead);
    return std::ranges::all_of(bases, BasesOf) && TakeFilledLine(ahead).starts_with('+');
  }

  // Adds the rest of the line, without white space, to `extent` and to the sink.
  absl::Status TakeLine(Part part, Extent& extent) {
    ++extent.lines;
    for (auto rest = source_.Peek(); !rest.empty() && !IsLineEnd(rest[0]); rest = source_.Peek()) {
      const std::string_view word = rest.substr(0, FindSpace(rest));
      if (part == Part::kQuality) {
        sink_.AddSurroundings(word);
      } else if (!word.empty()) {
        MPC_RETURN_IF_ERROR(sink_.Append(word));
      }
      extent.size += word.size();
      source_.Skip(word.empty() ? 1 : word.size());
    }
    return absl::OkStatus();
  }

  absl::Status Fault(std::string_view fault) const {
    return source_.Malformed(Cat("line ", source_.LinesBefore() + record_line_,
                                 ": the FASTQ record ", fault,
                                 "; repair the file, or choose another --format"));
  }

  Source& source_;
  LineCursor cursor_;
  RecordSink& sink_;
  uint64_t record_line_ = 0;
  std::array<PlainRead, 32> reads_;  // So few are still in the L1 cache when the sink copies them.
};

}  // namespace

absl::Status ReadFastq(Source& source, RecordSink& sink) {
  return FastqReader(source, sink).Read();
}

}  // namespace mpcmatch
