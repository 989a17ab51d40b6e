// The hex strings of YARA, with the jumps of ClamAV.

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "common/pattern/syntax.h"
#include "common/pattern/tree_builder.h"

namespace mpcmatch {
namespace {

bool IsNibble(char byte) { return byte == '?' || HexDigit(byte) >= 0; }

// Reads "n", "n-m", "n-", "-m" or "-" between brackets, at the first of which the cursor stands.
std::optional<Counts> TakeJump(SourceCursor& cursor) {
  const char close = cursor.source[cursor.offset++] == '[' ? ']' : '}';
  // Only YARA allows spaces, so "{ 41 }" is a byte between the braces of a hex string.
  const auto skip_spaces = [&] { close == ']' ? cursor.SkipSpaces() : void(); };
  const auto take_number = [&] {
    skip_spaces();
    const std::optional<uint32_t> number = cursor.TakeNumber();
    skip_spaces();
    return number;
  };
  const std::optional<uint32_t> min = take_number();
  const std::optional<uint32_t> max =
      cursor.Take('-') ? take_number().value_or(Counts::kUnbounded) : min;
  if (!max || !cursor.Take(close)) return std::nullopt;
  return Counts{min.value_or(0), *max};
}

class HexReader {
 public:
  HexReader(SourceCursor& cursor, const Letters& letters) : cursor_(cursor), letters_(letters) {}

  absl::Status Read(TermSink& sink) {
    MPC_RETURN_IF_ERROR(SkipBlanks());
    const size_t open = cursor_.offset;
    SourceCursor ahead = cursor_;
    const bool braced = cursor_.At('{') && !TakeJump(ahead) && cursor_.Take('{');
    MPC_RETURN_IF_ERROR(ReadTokens(sink, 0));
    if (braced && cursor_.done()) return cursor_.FailAt(open, "unclosed '{'; add '}' at the end");
    if (braced && cursor_.Take('}')) MPC_RETURN_IF_ERROR(SkipBlanks());
    if (cursor_.done()) return absl::OkStatus();
    return cursor_.FailAt(cursor_.offset, cursor_.At('|')
                                              ? "alternatives need parentheses, as in (4D | 5A)"
                                              : "expected the end of the pattern");
  }

 private:
  // White space and comments.
  absl::Status SkipBlanks() {
    for (cursor_.SkipSpaces(); cursor_.At('/'); cursor_.SkipSpaces()) {
      const size_t start = cursor_.offset;
      if (cursor_.Take("//")) {
        cursor_.offset = std::min(cursor_.source.find('\n', start), cursor_.source.size());
      } else if (const size_t end = cursor_.source.find("*/", start + 2);
                 cursor_.Take("/*") && end != std::string_view::npos) {
        cursor_.offset = end + 2;
      } else {
        return cursor_.FailAt(start, "a comment runs from /* to */, or from // to the line's end");
      }
    }
    return absl::OkStatus();
  }

  // Reads up to the end of the source, of an alternative, or of the braces.
  absl::Status ReadTokens(TermSink& sink, int depth) {
    while (true) {
      MPC_RETURN_IF_ERROR(SkipBlanks());
      if (cursor_.done() || cursor_.At('|') || cursor_.At(')') || cursor_.At('}')) {
        return absl::OkStatus();
      }
      MPC_RETURN_IF_ERROR(ReadToken(sink, depth));
    }
  }

  absl::Status ReadToken(TermSink& sink, int depth) {
    const char first = cursor_.source[cursor_.offset];
    if (IsNibble(first) || first == '~') return ReadByte(sink);
    if (first == '[' || first == '{') return ReadJump(sink);
    if (first == '(') return ReadAlternatives(sink, depth);
    if (first != '*') {
      return cursor_.FailAt(cursor_.offset,
                            "expected two hex digits, ??, ~, a jump such as [2-4], '(' or *");
    }
    MPC_RETURN_IF_ERROR(sink.AddStar());
    ++cursor_.offset;
    return absl::OkStatus();
  }

  absl::Status ReadByte(TermSink& sink) {
    const size_t start = cursor_.offset;
    const bool negated = cursor_.At('~');
    const std::string_view pair = cursor_.rest().substr(negated ? 1 : 0, 2);
    if (pair.size() < 2 || !IsNibble(pair[0]) || !IsNibble(pair[1])) {
      return cursor_.FailAt(start, "a byte needs two digits, as in 4D, 4? or ??");
    }
    if (negated && pair == "??") return cursor_.FailAt(start, "~?? matches no byte; drop the ~");
    const int high = HexDigit(pair[0]);
    const int low = HexDigit(pair[1]);
    ByteSet bytes;
    for (int h = std::max(high, 0); h <= (high < 0 ? 15 : high); ++h) {
      bytes |= low < 0 ? letters_.Exact(ByteRange(h * 16, h * 16 + 15))
                       : letters_.Exact(static_cast<uint8_t>(h * 16 + low));
    }
    MPC_RETURN_IF_ERROR(sink.AddBytes(negated ? ~bytes : bytes, {}));
    cursor_.offset += negated ? 3 : 2;
    return absl::OkStatus();
  }

  absl::Status ReadJump(TermSink& sink) {
    const size_t open = cursor_.offset;
    const std::optional<Counts> counts = TakeJump(cursor_);
    if (!counts) return cursor_.FailAt(open, "expected a count, as in [4], [2-4] or [4-]");
    if (*counts == kAnyCount) return sink.AddStar();
    if (counts->max == 0 && cursor_.source.find('-', open) >= cursor_.offset) {
      return cursor_.FailAt(open, "a count must be at least 1; leave the jump out instead");
    }
    MPC_RETURN_IF_ERROR(cursor_.CheckCounts(*counts, open));
    return sink.AddBytes(ByteSet().set(), *counts);
  }

  absl::Status ReadAlternatives(TermSink& sink, int depth) {
    MPC_RETURN_IF_ERROR(cursor_.CheckNesting(depth));
    // A sink that takes no expression says so now, before a tree of any size is built for it.
    MPC_RETURN_IF_ERROR(sink.AddExpression({}, {}));
    static const PatternOptions kOptions{.syntax = Syntax::kHex};
    const size_t open = cursor_.offset++;
    std::vector<Expression> alternatives;
    do {
      TreeBuilder terms(kOptions, letters_);
      MPC_RETURN_IF_ERROR(ReadTokens(terms, depth + 1));
      alternatives.push_back(std::move(terms).TakeSequence());
      if (alternatives.back().longest() == 0 && !cursor_.done()) {
        return cursor_.FailAt(cursor_.offset, "an alternative is empty; give it a byte");
      }
    } while (cursor_.Take('|'));
    if (!cursor_.Take(')')) return cursor_.FailAt(open, "unclosed '('; add ')'");
    return sink.AddExpression(Expression::Choice(std::move(alternatives)), {});
  }

  SourceCursor& cursor_;
  const Letters& letters_;
};

}  // namespace

absl::Status ReadHexSyntax(SourceCursor& cursor, const Letters& letters, TermSink& sink) {
  return HexReader(cursor, letters).Read(sink);
}

}  // namespace mpcmatch
