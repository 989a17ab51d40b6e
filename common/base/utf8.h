// UTF-8 as RFC 3629 has it: no overlong form, no surrogate, nothing past U+10FFFF.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace mpcmatch {

// The size in bytes of the character at the front of `bytes`; 0 if no whole, valid one is there.
size_t Utf8CharacterSize(std::string_view bytes);

inline constexpr char32_t kLastCodePoint = 0x10FFFF;
inline constexpr size_t kLongestUtf8Character = 4;

bool IsAsciiOnly(std::string_view bytes);

inline bool IsUtf8Continuation(uint8_t byte) { return (byte & 0xC0) == 0x80; }

// REQUIRES: `character` is one whole, valid character.
char32_t DecodeUtf8(std::string_view character);

// REQUIRES: code_point <= kLastCodePoint.
std::string EncodeUtf8(char32_t code_point);

// Checks a text that arrives in parts, which may be cut anywhere.
class Utf8Validator {
 public:
  void Feed(std::string_view bytes);

  // False if the text so far is invalid or ends inside a character.
  bool valid() const { return !failed_ && missing_ == 0; }

  // True if no further bytes can make the text valid.
  bool failed() const { return failed_; }

 private:
  void Step(uint8_t byte);

  bool failed_ = false;
  uint8_t missing_ = 0;  // Bytes that the current character lacks.
  uint8_t low_ = 0;      // The range of the next of them.
  uint8_t high_ = 0;
};

inline bool IsValidUtf8(std::string_view bytes) {
  Utf8Validator validator;
  validator.Feed(bytes);
  return validator.valid();
}

}  // namespace mpcmatch
