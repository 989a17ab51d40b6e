#include <algorithm>
#include <array>
#include <optional>

#include <absl/strings/ascii.h>

#include "common/pattern/nucleotides.h"
#include "common/pattern/syntax.h"

namespace mpcmatch {
namespace {

bool IsAscii(uint8_t byte) { return byte < 0x80; }
bool IsRepeat(char byte) { return byte == '+' || byte == '{'; }

bool IsUnknownCode(char byte) { return absl::ascii_isalpha(byte) && BasesOf(byte) == 0; }

// By byte: whether it is anything but one plain element. A list has millions of bytes to test.
using SpecialBytes = std::array<bool, 256>;

const SpecialBytes& SpecialBytesFor(bool iupac) {
  static const std::array<SpecialBytes, 2> tables = [] {
    std::array<SpecialBytes, 2> both{};
    for (const uint8_t byte : std::string_view("+{*[\\")) both[0][byte] = true;
    for (int byte = 0; byte < 256; ++byte) both[1][byte] = both[0][byte] || IsUnknownCode(byte);
    return both;
  }();
  return tables[iupac ? 1 : 0];
}

class WildcardReader {
 public:
  WildcardReader(SourceCursor& cursor, bool iupac, PatternBuilder& builder)
      : cursor_(cursor), iupac_(iupac), builder_(builder) {}

  absl::Status Read() {
    while (!cursor_.done()) {
      if (const std::string_view plain = PlainRun(); !plain.empty()) {
        MPC_RETURN_IF_ERROR(builder_.AddBytes(plain));
        cursor_.offset += plain.size();
      } else if (cursor_.At('*')) {
        MPC_RETURN_IF_ERROR(builder_.AddStar());
        ++cursor_.offset;
      } else {
        MPC_RETURN_IF_ERROR(ReadElement());
      }
    }
    return absl::OkStatus();
  }

 private:
  // The bytes ahead that are one element each and are not repeated.
  std::string_view PlainRun() const {
    const std::string_view rest = cursor_.rest();
    const SpecialBytes& special = SpecialBytesFor(iupac_);
    const size_t size =
        std::ranges::find_if(rest, [&](uint8_t byte) { return special[byte]; }) - rest.begin();
    const bool repeated = size > 0 && size < rest.size() && IsRepeat(rest[size]);
    return rest.substr(0, repeated ? size - 1 : size);
  }

  // One byte, `?` or set, and the repeats after it.
  absl::Status ReadElement() {
    const size_t start = cursor_.offset;
    const char first = cursor_.source[start];
    if (IsRepeat(first)) {
      const std::string byte(1, first);
      return cursor_.FailAt(start, Cat("'", byte, "' has nothing to repeat; put a byte before it, ",
                                       "or write \"\\", byte, "\" for the byte itself"));
    }
    MPC_ASSIGN_OR_RETURN(const Symbol symbol, ReadSymbol());
    if (!IsAscii(first)) {  // PlainRun leaves such a byte only before a repeat.
      return cursor_.FailAt(cursor_.offset,
                            "a repeat after a non-ASCII character is reserved; write the "
                            "character out, or a single byte as \\xHH");
    }
    uint64_t count = 1;
    if (cursor_.At('{')) {
      MPC_ASSIGN_OR_RETURN(count, cursor_.TakeCount('}'));
    }
    if (cursor_.At('+') && (symbol >= kAnySymbol || first == '[')) {
      return cursor_.FailAt(cursor_.offset,
                            "'+' must follow a literal byte, not '?', a set or an ambiguity code; "
                            "for one or more of anything, write \"?*\"");
    }
    absl::Status added = builder_.Add(symbol, count, cursor_.Take('+'));
    if (!added.ok()) cursor_.offset = start;
    return added;
  }

  absl::StatusOr<Symbol> ReadSymbol() {
    if (cursor_.At('[')) {
      MPC_ASSIGN_OR_RETURN(const ByteSet bytes, ReadSet());
      return builder_.SymbolFor(bytes);
    }
    const bool escaped = cursor_.At('\\');
    MPC_ASSIGN_OR_RETURN(const uint8_t byte, escaped ? ReadEscape() : ReadPlainByte());
    return escaped ? builder_.ExactSymbolOf(byte) : builder_.SymbolOf(byte);
  }

  absl::StatusOr<uint8_t> ReadPlainByte() {
    const char byte = cursor_.source[cursor_.offset];
    if (iupac_ && IsUnknownCode(byte)) {
      return cursor_.FailAt(cursor_.offset,
                            Cat("'", std::string(1, byte), "' is not a nucleotide code; use one ",
                                "of ACGTU RYSWKM BDHV N, or drop --iupac"));
    }
    ++cursor_.offset;
    return byte;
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

  // One byte of a set, or a range of them.
  absl::StatusOr<ByteSet> ReadMember() {
    const size_t start = cursor_.offset;
    MPC_ASSIGN_OR_RETURN(const uint8_t low, ReadRangeEnd());
    const std::string_view rest = cursor_.rest();
    if (rest.size() < 2 || rest[0] != '-' || rest[1] == ']') {
      if (cursor_.source[start] == '\\') return builder_.ExactBytesOf(low);
      cursor_.offset = start;
      MPC_RETURN_IF_ERROR(ReadPlainByte().status());
      return builder_.BytesOf(low);
    }
    ++cursor_.offset;
    MPC_ASSIGN_OR_RETURN(const uint8_t high, ReadRangeEnd());
    if (low > high) return cursor_.FailAt(start, "the range runs backwards; swap its ends");
    ByteSet bytes;
    for (int byte = low; byte <= high; ++byte) bytes |= builder_.ExactBytesOf(byte);
    return bytes;
  }

  absl::StatusOr<uint8_t> ReadRangeEnd() {
    if (cursor_.At('\\')) return ReadEscape();
    if (!IsAscii(cursor_.source[cursor_.offset])) {
      return cursor_.FailAt(cursor_.offset,
                            "a non-ASCII character in a set is reserved; write single bytes as "
                            "\\xHH, or search for each character in turn");
    }
    return cursor_.source[cursor_.offset++];
  }

  SourceCursor& cursor_;
  const bool iupac_;
  PatternBuilder& builder_;
};

}  // namespace

absl::Status ReadWildcardSyntax(SourceCursor& cursor, bool iupac, PatternBuilder& builder) {
  return WildcardReader(cursor, iupac, builder).Read();
}

}  // namespace mpcmatch
