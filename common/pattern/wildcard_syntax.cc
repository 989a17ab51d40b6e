#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include <absl/strings/ascii.h>

#include "common/base/utf8.h"
#include "common/pattern/nucleotides.h"
#include "common/pattern/syntax.h"

namespace mpcmatch {
namespace {

bool IsRepeat(char byte) { return byte == '+' || byte == '{'; }

// By byte: whether it is anything but one plain element. A list has millions of bytes to test.
using SpecialBytes = std::array<bool, 256>;

const SpecialBytes& SpecialBytesFor(bool iupac) {
  static const std::array<SpecialBytes, 2> tables = [] {
    std::array<SpecialBytes, 2> both{};
    for (const uint8_t byte : std::string_view("+{*[\\")) both[0][byte] = true;
    for (int byte = 0; byte < 256; ++byte) {
      both[1][byte] = both[0][byte] || (absl::ascii_isalpha(byte) && BasesOf(byte) == 0);
    }
    return both;
  }();
  return tables[iupac ? 1 : 0];
}

// REQUIRES: `text` is not empty.
size_t SizeOfLastCharacter(std::string_view text) {
  for (size_t size = std::min(kLongestUtf8Character, text.size()); size > 1; --size) {
    if (Utf8CharacterSize(text.substr(text.size() - size)) == size) return size;
  }
  return 1;
}

class WildcardReader {
 public:
  WildcardReader(SourceCursor& cursor, const Letters& letters, TermSink& sink)
      : cursor_(cursor), letters_(letters), sink_(sink) {}

  absl::Status Read() {
    while (!cursor_.done()) {
      if (const std::string_view plain = PlainRun(); !plain.empty()) {
        MPC_RETURN_IF_ERROR(sink_.AddText(plain));
        cursor_.offset += plain.size();
      } else if (cursor_.At('*')) {
        MPC_RETURN_IF_ERROR(sink_.AddStar());
        ++cursor_.offset;
      } else {
        MPC_RETURN_IF_ERROR(ReadElement());
      }
    }
    return absl::OkStatus();
  }

 private:
  // The characters ahead that stand for themselves and are not repeated.
  std::string_view PlainRun() const {
    const std::string_view rest = cursor_.rest();
    const SpecialBytes& special = SpecialBytesFor(letters_.iupac());
    const std::string_view run(
        rest.begin(), std::ranges::find_if(rest, [&](uint8_t byte) { return special[byte]; }));
    const bool repeated = !run.empty() && run.size() < rest.size() && IsRepeat(rest[run.size()]);
    return repeated ? run.substr(0, run.size() - SizeOfLastCharacter(run)) : run;
  }

  // One character, `?` or set, and the repeats after it.
  absl::Status ReadElement() {
    const size_t start = cursor_.offset;
    if (IsRepeat(cursor_.source[start])) {
      const std::string byte(1, cursor_.source[start]);
      return cursor_.FailAt(start, Cat("'", byte, "' has nothing to repeat; put a byte before it, ",
                                       "or write \"\\", byte, "\" for the byte itself"));
    }
    MPC_ASSIGN_OR_RETURN(CharacterSet set, ReadCharacters());
    MPC_ASSIGN_OR_RETURN(const Counts counts, ReadCounts());
    absl::Status added = set.code_points.empty()
                             ? sink_.AddBytes(set.bytes, counts)
                             : sink_.AddExpression(Expression::Set(std::move(set)), counts);
    if (!added.ok()) cursor_.offset = start;
    return added;
  }

  absl::StatusOr<CharacterSet> ReadCharacters() {
    if (cursor_.Take('?')) return CharacterSet{ByteSet().set()};
    if (const size_t size = Utf8CharacterSize(cursor_.rest()); size > 1) {
      const char32_t code_point = DecodeUtf8(cursor_.rest().substr(0, size));
      cursor_.offset += size;
      return letters_.Exact({CodeRange{code_point, code_point}});
    }
    MPC_ASSIGN_OR_RETURN(const ByteSet bytes, cursor_.At('[') ? ReadSet() : ReadByte());
    return CharacterSet{bytes};
  }

  absl::StatusOr<Counts> ReadCounts() {
    Counts counts;
    if (const size_t open = cursor_.offset; cursor_.At('{')) {
      const std::optional<Counts> braced = cursor_.TakeBracedCounts();
      if (!braced) return cursor_.FailAt(open, "expected a count, as in {4}, {0,4} or {4,}");
      counts = *braced;
      if (counts.max == 0 && cursor_.source.find(',', open) >= cursor_.offset) {
        return cursor_.FailAt(open, "a count must be at least 1; leave the element out instead");
      }
      MPC_RETURN_IF_ERROR(cursor_.CheckCounts(counts, open));
    }
    if (cursor_.Take('+') && counts.max > 0) counts.max = Counts::kUnbounded;
    return counts;
  }

  // One byte, written as itself or as an escape.
  absl::StatusOr<ByteSet> ReadByte() {
    if (cursor_.At('\\')) {
      MPC_ASSIGN_OR_RETURN(const uint8_t byte, ReadEscape());
      return letters_.Exact(byte);
    }
    MPC_RETURN_IF_ERROR(letters_.CheckCode(cursor_.source[cursor_.offset]));
    return letters_.Written(cursor_.source[cursor_.offset++]);
  }

  absl::StatusOr<uint8_t> ReadEscape() {
    const size_t start = cursor_.offset;
    const std::string_view escape = cursor_.rest().substr(1, 3);
    const char kind = escape.empty() ? '\0' : escape[0];
    if (kind == 'x' && escape.size() == 3 && HexDigit(escape[1]) >= 0 && HexDigit(escape[2]) >= 0) {
      cursor_.offset += 4;
      return HexDigit(escape[1]) * 16 + HexDigit(escape[2]);
    }
    cursor_.offset += 2;
    if (kind == 'n') return '\n';
    if (kind == 'r') return '\r';
    if (kind == 't') return '\t';
    if (absl::ascii_ispunct(kind)) return kind;
    return cursor_.FailAt(start,
                          "bad escape; write \\xHH, \\n, \\r, \\t, or \\ before punctuation "
                          "(\\\\ for a backslash)");
  }

  absl::StatusOr<ByteSet> ReadSet() {
    const size_t open = cursor_.offset++;
    const bool negated = cursor_.Take('^');
    ByteSet bytes;
    while (!cursor_.Take(']')) {
      if (cursor_.done()) {
        return cursor_.FailAt(open, R"(unclosed set; add ']', or write "\[" for the byte itself)");
      }
      MPC_ASSIGN_OR_RETURN(const ByteSet member, ReadMember());
      bytes |= member;
    }
    if (bytes.none() || (negated && bytes.all())) {
      return cursor_.FailAt(open, R"(empty set; list its bytes, writing "\]" for a bracket)");
    }
    return negated ? ~bytes : bytes;
  }

  // One byte of a set, a range of them, or a class.
  absl::StatusOr<ByteSet> ReadMember() {
    MPC_ASSIGN_OR_RETURN(const auto named, cursor_.TakePosixClass());
    if (named) return named->negated ? ~letters_.Exact(named->bytes) : letters_.Exact(named->bytes);
    const size_t start = cursor_.offset;
    MPC_ASSIGN_OR_RETURN(const uint8_t low, ReadRangeEnd());
    const std::string_view rest = cursor_.rest();
    if (rest.size() < 2 || rest[0] != '-' || rest[1] == ']') {
      cursor_.offset = start;
      return ReadByte();
    }
    ++cursor_.offset;
    MPC_ASSIGN_OR_RETURN(const uint8_t high, ReadRangeEnd());
    if (low > high) return cursor_.FailAt(start, "the range runs backwards; swap its ends");
    return letters_.Exact(ByteRange(low, high));
  }

  absl::StatusOr<uint8_t> ReadRangeEnd() {
    if (cursor_.At('\\')) return ReadEscape();
    if (!absl::ascii_isascii(cursor_.source[cursor_.offset])) {
      return cursor_.FailAt(cursor_.offset,
                            "a set holds bytes, not non-ASCII characters; write single bytes as "
                            "\\xHH, or use a regular expression with -E");
    }
    return cursor_.source[cursor_.offset++];
  }

  SourceCursor& cursor_;
  const Letters& letters_;
  TermSink& sink_;
};

}  // namespace

absl::Status ReadWildcardSyntax(SourceCursor& cursor, const Letters& letters, TermSink& sink) {
  return WildcardReader(cursor, letters, sink).Read();
}

}  // namespace mpcmatch
