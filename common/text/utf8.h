// UTF-8 as RFC 3629 has it: no overlong form, no surrogate, nothing past U+10FFFF.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace mpcmatch {

// The size in bytes of the character at the front of `bytes`; 0 if no whole, valid one is there.
size_t Utf8CharacterSize(std::string_view bytes);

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
