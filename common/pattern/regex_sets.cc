#include "common/pattern/regex_sets.h"

#include <algorithm>
#include <utility>

#include <absl/strings/ascii.h>

#include "common/base/utf8.h"
#include "common/pattern/unicode.h"

namespace mpcmatch {
namespace {

constexpr char32_t kLongS = 0x17F;
constexpr char32_t kKelvinSign = 0x212A;

bool IsOctalDigit(char digit) { return digit >= '0' && digit <= '7'; }

// The value of a byte, or a code point.
char32_t NumberOf(Character character) {
  return character < kCodePointBase ? character : character - kCodePointBase;
}

// \d, \s or \w, by its letter in lower case.
std::optional<ByteSet> PerlClass(char letter) {
  if (letter == 'd') return PosixClass("digit");
  if (letter == 's') return PosixClass("space")->reset('\v');
  if (letter == 'w') return PosixClass("word");
  return std::nullopt;
}

}  // namespace

// These two are the only letters beyond ASCII that fold into it, and need no table.
CharacterSet RegexSetReader::WithOddCases(CharacterSet set) const {
  if (!letters_.folds_unicode()) return set;
  if (set.bytes['s']) set |= {{}, {{kLongS, kLongS}}};
  if (set.bytes['k']) set |= {{}, {{kKelvinSign, kKelvinSign}}};
  return set;
}

CharacterSet RegexSetReader::Negated(const CharacterSet& set) const {
  return reads_utf8() ? set.Inverse() : CharacterSet{~set.bytes};
}

CharacterSet RegexSetReader::Dot(bool all) const {
  // Where no record holds an LF, leaving it out would only keep the pattern from being flat.
  return Negated({all || content_ != Content::kBytes ? ByteSet() : ByteSet().set('\n')});
}

Character RegexSetReader::TakeCharacter() {
  const size_t size = std::max<size_t>(Utf8CharacterSize(cursor_.rest()), 1);
  const std::string_view bytes = cursor_.rest().substr(0, size);
  cursor_.offset += size;
  return size == 1 ? static_cast<uint8_t>(bytes[0]) : kCodePointBase + DecodeUtf8(bytes);
}

Character RegexSetReader::CharacterForNumber(char32_t number) const {
  return number < (reads_utf8() ? kFirstNonAscii : kCodePointBase) ? number
                                                                   : kCodePointBase + number;
}

absl::StatusOr<CharacterSet> RegexSetReader::SetOfRange(Character first, Character last) const {
  if (last < kCodePointBase) return WithOddCases({letters_.Exact(ByteRange(first, last))});
  const char32_t low = NumberOf(first);
  MPC_ASSIGN_OR_RETURN(CharacterSet set, letters_.Exact({CodeRange{low, NumberOf(last)}}));
  if (!reads_utf8() && first < kCodePointBase)
    set.bytes |= ByteRange(std::max(low, kFirstNonAscii), 0xFF);
  return WithOddCases(std::move(set));
}

absl::StatusOr<CharacterSet> RegexSetReader::ReadLiteral() {
  MPC_RETURN_IF_ERROR(letters_.CheckCode(cursor_.source[cursor_.offset]));
  const Character character = TakeCharacter();
  if (character >= kCodePointBase) return SetOfRange(character, character);
  return WithOddCases({letters_.Written(character)});
}

absl::StatusOr<CharacterSet> RegexSetReader::ReadEscape() {
  MPC_ASSIGN_OR_RETURN(std::optional<CharacterSet> named, TakeNamedClass());
  if (named) return *std::move(named);
  MPC_ASSIGN_OR_RETURN(const Character character, ReadEscapedCharacter());
  return SetOfRange(character, character);
}

absl::StatusOr<Character> RegexSetReader::ReadEscapedCharacter() {
  const size_t start = cursor_.offset++;
  if (cursor_.done())
    return cursor_.FailAt(start, R"(the pattern ends in \; write \\ for a backslash)");
  const char kind = cursor_.source[cursor_.offset++];
  const auto at_octal = [this] { return !cursor_.done() && IsOctalDigit(cursor_.rest().front()); };
  if (kind == '0' || (IsOctalDigit(kind) && at_octal())) {
    char32_t number = kind - '0';
    for (int i = 0; i < 2 && at_octal(); ++i)
      number = number * 8 + (cursor_.source[cursor_.offset++] - '0');
    return CharacterForNumber(number);
  }
  if (kind == 'x') return ReadHexEscape(start);
  if (const size_t known = std::string_view("afnrtv").find(kind); known != std::string_view::npos) {
    return "\a\f\n\r\t\v"[known];
  }
  if (absl::ascii_isdigit(kind) || kind == 'k' || kind == 'g') {
    return cursor_.FailAt(start, "back-references are not supported; write the group out again");
  }
  if (absl::ascii_isascii(kind) && !absl::ascii_isalpha(kind)) return kind;
  return cursor_.FailAt(start, R"(bad escape; write \d, \s, \w, \b, \p{..}, \xHH, \n, \t, )"
                               R"(or \ before punctuation)");
}

absl::StatusOr<Character> RegexSetReader::ReadHexEscape(size_t start) {
  const bool braced = cursor_.Take('{');
  char32_t number = 0;
  size_t digits = 0;
  for (; (braced || digits < 2) && !cursor_.done() && number <= kLastCodePoint; ++digits) {
    const int digit = HexDigit(cursor_.rest().front());
    if (digit < 0) break;
    number = number * 16 + digit;
    ++cursor_.offset;
  }
  if (braced ? digits == 0 || number > kLastCodePoint || !cursor_.Take('}') : digits < 2) {
    return cursor_.FailAt(start, R"(bad escape; write \xHH, or \x{HHHH} up to 10FFFF)");
  }
  return CharacterForNumber(number);
}

absl::StatusOr<std::optional<CharacterSet>> RegexSetReader::TakeNamedClass() {
  if (!cursor_.At('\\') || cursor_.rest().size() < 2) return std::nullopt;
  const char letter = cursor_.rest()[1];
  if (letter == 'p' || letter == 'P') return ReadProperty();
  const std::optional<ByteSet> bytes = PerlClass(absl::ascii_tolower(letter));
  if (!bytes) return std::nullopt;
  cursor_.offset += 2;
  const CharacterSet set = WithOddCases({letters_.Exact(*bytes)});
  return absl::ascii_isupper(letter) ? Negated(set) : set;
}

absl::StatusOr<CharacterSet> RegexSetReader::ReadProperty() {
  const size_t start = cursor_.offset;
  bool negated = cursor_.rest()[1] == 'P';
  cursor_.offset += 2;
  const bool braced = cursor_.Take('{');
  if (braced && cursor_.Take('^')) negated = !negated;
  const std::string_view name = cursor_.rest().substr(0, braced ? cursor_.rest().find('}') : 1);
  cursor_.offset += name.size();
  absl::StatusOr<std::vector<CodeRange>> ranges = CodePointsOfProperty(name);
  if (absl::IsNotFound(ranges.status()) || (braced && !cursor_.Take('}'))) {
    return cursor_.FailAt(start, R"(no such Unicode class; name a category, as in \p{Lu}, )"
                                 R"(or a script, as in \p{Greek})");
  }
  MPC_RETURN_IF_ERROR(ranges.status());
  MPC_ASSIGN_OR_RETURN(CharacterSet set, letters_.Exact(*std::move(ranges)));
  if (!reads_utf8()) {
    for (char32_t byte = kFirstNonAscii; byte <= 0xFF; ++byte)
      set.bytes[byte] = set.HasCodePoint(byte);
    // A class such as \p{Han}, which no byte is in, can only mean its characters.
    if (set.bytes.any()) set.code_points.clear();
  }
  return negated ? Negated(set) : set;
}

absl::StatusOr<CharacterSet> RegexSetReader::ReadClass() {
  const size_t open = cursor_.offset++;
  const bool negated = cursor_.Take('^');
  ByteSet bytes;
  std::vector<CodeRange> ranges;
  // A bracket in first place is a member.
  do {
    if (cursor_.done()) {
      return cursor_.FailAt(open, R"(unclosed class; add ']', or write "\[" for the bracket)");
    }
    MPC_ASSIGN_OR_RETURN(const CharacterSet member, ReadClassMember());
    bytes |= member.bytes;
    std::ranges::copy(member.code_points, std::back_inserter(ranges));
    // Sorting now and then keeps many copies of a large member from piling up.
    if (ranges.size() > kLastCodePoint)
      ranges = CharacterSet::OfCodePoints(std::move(ranges)).code_points;
  } while (!cursor_.Take(']'));
  const CharacterSet set{bytes, CharacterSet::OfCodePoints(std::move(ranges)).code_points};
  return negated ? Negated(set) : set;
}

absl::StatusOr<CharacterSet> RegexSetReader::ReadClassMember() {
  MPC_ASSIGN_OR_RETURN(const auto posix, cursor_.TakePosixClass());
  if (posix) {
    const CharacterSet set = WithOddCases({letters_.Exact(posix->bytes)});
    return posix->negated ? Negated(set) : set;
  }
  MPC_ASSIGN_OR_RETURN(std::optional<CharacterSet> named, TakeNamedClass());
  if (named) return *std::move(named);

  const auto read_end = [this]() -> absl::StatusOr<Character> {
    return cursor_.At('\\') ? ReadEscapedCharacter() : TakeCharacter();
  };
  const size_t start = cursor_.offset;
  MPC_ASSIGN_OR_RETURN(const Character first, read_end());
  const std::string_view rest = cursor_.rest();
  if (rest.size() < 2 || rest[0] != '-' || rest[1] == ']') {
    cursor_.offset = start;
    return cursor_.At('\\') ? ReadEscape() : ReadLiteral();
  }
  ++cursor_.offset;
  MPC_ASSIGN_OR_RETURN(const Character last, read_end());
  if (first > last || NumberOf(first) > NumberOf(last)) {
    return cursor_.FailAt(start, "the range runs backwards; swap its ends");
  }
  return SetOfRange(first, last);
}

}  // namespace mpcmatch
