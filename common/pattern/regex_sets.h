#pragma once

#include <optional>
#include <vector>

#include "common/pattern/syntax.h"

namespace mpcmatch {

// Reads the parts of a regular expression that take one character: a literal, an escape, `.` and a
// class in brackets.
//
// In a text of lines, a character is a code point. Elsewhere it is a byte, and only a code point
// that is written out, as \x{...} beyond FF, or in a class that no byte is in, stands for its bytes
// in UTF-8.
class RegexSetReader {
 public:
  // `cursor` must outlive the reader.
  RegexSetReader(SourceCursor& cursor, const Letters& letters, Content content)
      : cursor_(cursor), letters_(letters), content_(content) {}

  // `.`, which leaves out LF unless `all`.
  CharacterSet Dot(bool all) const;

  // The character at the cursor, whatever it is.
  absl::StatusOr<CharacterSet> ReadLiteral();
  // The cursor stands at the backslash, or at the bracket.
  absl::StatusOr<CharacterSet> ReadEscape();
  absl::StatusOr<CharacterSet> ReadClass();

 private:
  bool reads_utf8() const { return content_ == Content::kLines; }

  Character TakeCharacter();
  absl::StatusOr<Character> ReadEscapedCharacter();
  absl::StatusOr<Character> ReadHexEscape(size_t start);
  Character CharacterForNumber(char32_t number) const;
  absl::StatusOr<std::optional<CharacterSet>> TakeNamedClass();
  absl::StatusOr<CharacterSet> ReadProperty();
  absl::StatusOr<CharacterSet> ReadClassMember();
  absl::StatusOr<CharacterSet> SetOfRange(Character first, Character last) const;
  CharacterSet WithOddCases(CharacterSet set) const;
  CharacterSet Negated(const CharacterSet& set) const;

  SourceCursor& cursor_;
  const Letters letters_;
  const Content content_;
};

}  // namespace mpcmatch
