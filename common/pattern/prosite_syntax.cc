// The patterns of the PROSITE database of protein motifs, such as <C-x(2,4)-[LIVM]-{P}-H>.

#include <optional>
#include <utility>
#include <vector>

#include <absl/strings/ascii.h>

#include "common/pattern/syntax.h"

namespace mpcmatch {
namespace {

class PrositeReader {
 public:
  PrositeReader(SourceCursor& cursor, const Letters& letters, TermSink& sink)
      : cursor_(cursor), letters_(letters), sink_(sink) {}

  absl::Status Read() {
    if (TakeMark('<'))
      MPC_RETURN_IF_ERROR(sink_.AddExpression(Expression::Assert(kRecordStart), {}));
    // The dashes are often left out.
    do {
      MPC_RETURN_IF_ERROR(ReadElement());
    } while (TakeMark('-') || !(cursor_.done() || cursor_.At('>') || cursor_.At('.')));
    if (TakeMark('>')) MPC_RETURN_IF_ERROR(sink_.AddExpression(Expression::Assert(kRecordEnd), {}));
    TakeMark('.');
    if (cursor_.done()) return absl::OkStatus();
    return cursor_.FailAt(cursor_.offset,
                          "'>' and '.' must end the pattern; give each pattern with -e");
  }

 private:
  // White space is allowed around it, since the database breaks long patterns into lines.
  bool TakeMark(char mark) {
    cursor_.SkipSpaces();
    const bool taken = cursor_.Take(mark);
    cursor_.SkipSpaces();
    return taken;
  }

  std::optional<ByteSet> TakeResidue() {
    if (cursor_.done() || !absl::ascii_isalpha(cursor_.source[cursor_.offset])) return std::nullopt;
    const uint8_t letter = cursor_.source[cursor_.offset++];
    return absl::ascii_tolower(letter) == 'x' ? ByteSet().set() : letters_.Exact(letter);
  }

  absl::Status ReadElement() {
    MPC_ASSIGN_OR_RETURN(Expression element, ReadResidues());
    MPC_ASSIGN_OR_RETURN(const Counts counts, ReadCounts());
    if (element.is_set()) return sink_.AddBytes(element.set().bytes, counts);
    return sink_.AddExpression(std::move(element), counts);
  }

  absl::StatusOr<Expression> ReadResidues() {
    if (const std::optional<ByteSet> residue = TakeResidue()) return Expression::Bytes(*residue);
    const size_t open = cursor_.offset;
    const bool negated = cursor_.Take('{');
    if (!negated && !cursor_.Take('[')) {
      return cursor_.FailAt(open, "expected a letter, x, a set such as [LIVM] or one such as {P}");
    }
    // In [G>], the end of the sequence may take the place of the G.
    std::vector<Expression> choices;
    ByteSet bytes;
    while (!cursor_.Take(negated ? '}' : ']')) {
      if (const std::optional<ByteSet> residue = TakeResidue()) {
        bytes |= *residue;
      } else if (!negated && (cursor_.At('<') || cursor_.At('>'))) {
        const bool start = cursor_.source[cursor_.offset++] == '<';
        choices.push_back(Expression::Assert(start ? kRecordStart : kRecordEnd));
      } else {
        return cursor_.FailAt(open, "a set holds letters, and ends in the bracket that fits it");
      }
    }
    if (bytes.none() || (negated && bytes.all()))
      return cursor_.FailAt(open, "empty set; list its letters");
    choices.push_back(Expression::Bytes(negated ? ~bytes : bytes));
    return Expression::Choice(std::move(choices));
  }

  absl::StatusOr<Counts> ReadCounts() {
    const size_t open = cursor_.offset;
    if (!TakeMark('(')) return Counts();
    const std::optional<uint32_t> min = cursor_.TakeNumber();
    const std::optional<uint32_t> max = TakeMark(',') ? cursor_.TakeNumber() : min;
    if (!min || !max || !TakeMark(')')) {
      return cursor_.FailAt(open, "expected a count, as in x(4) or x(2,4)");
    }
    MPC_RETURN_IF_ERROR(cursor_.CheckCounts({*min, *max}, open));
    return Counts{*min, *max};
  }

  SourceCursor& cursor_;
  const Letters& letters_;
  TermSink& sink_;
};

}  // namespace

absl::Status ReadPrositeSyntax(SourceCursor& cursor, const Letters& letters, TermSink& sink) {
  return cursor.done() ? absl::OkStatus() : PrositeReader(cursor, letters, sink).Read();
}

}  // namespace mpcmatch
