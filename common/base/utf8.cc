#include "common/base/utf8.h"

#include <algorithm>
#include <cstring>
#include <functional>
#include <numeric>

namespace mpcmatch {
namespace {

// Long enough for the test of a stretch to be a few vector instructions and one branch.
constexpr size_t kAsciiStretch = 128;

bool StretchIsAscii(const char* bytes) {
  uint64_t all = 0;
#pragma GCC unroll 16
  for (size_t at = 0; at < kAsciiStretch; at += sizeof all) {
    uint64_t word = 0;
    std::memcpy(&word, bytes + at, sizeof word);
    all |= word;
  }
  return (all & 0x8080808080808080) == 0;
}

}  // namespace

bool IsAsciiOnly(std::string_view bytes) {
  return std::reduce(bytes.begin(), bytes.end(), uint8_t{0}, std::bit_or<uint8_t>()) < 0x80;
}

size_t Utf8CharacterSize(std::string_view bytes) {
  if (!bytes.empty() && static_cast<uint8_t>(bytes.front()) < 0x80) return 1;
  Utf8Validator validator;
  for (size_t size = 1; size <= bytes.size() && !validator.failed(); ++size) {
    validator.Feed(bytes.substr(size - 1, 1));
    if (validator.valid()) return size;
  }
  return 0;
}

char32_t DecodeUtf8(std::string_view character) {
  const uint8_t lead = character.front();
  char32_t code_point = character.size() == 1 ? lead : lead & (0x7F >> character.size());
  for (const uint8_t byte : character.substr(1)) code_point = code_point << 6 | (byte & 0x3F);
  return code_point;
}

std::string EncodeUtf8(char32_t code_point) {
  if (code_point < 0x80) return {static_cast<char>(code_point)};
  std::string bytes(code_point < 0x800 ? 2 : code_point < 0x10000 ? 3 : 4, '\0');
  for (size_t i = bytes.size(); i-- > 1; code_point >>= 6) bytes[i] = 0x80 | (code_point & 0x3F);
  bytes[0] = 0xFF00 >> bytes.size() | code_point;
  return bytes;
}

inline void Utf8Validator::Step(uint8_t byte) {
  if (missing_ > 0) {
    failed_ |= byte < low_ || byte > high_;
    --missing_;
    low_ = 0x80;
    high_ = 0xBF;
  } else if (byte >= 0x80) {
    failed_ |= byte < 0xC2 || byte > 0xF4;
    missing_ = byte < 0xE0 ? 1 : byte < 0xF0 ? 2 : 3;
    low_ = byte == 0xE0 ? 0xA0 : byte == 0xF0 ? 0x90 : 0x80;   // Less would be overlong.
    high_ = byte == 0xED ? 0x9F : byte == 0xF4 ? 0x8F : 0xBF;  // More would be no character.
  }
}

void Utf8Validator::Feed(std::string_view bytes) {
  Utf8Validator state = *this;  // A copy cannot alias `bytes`, so it stays in registers.
  while (!bytes.empty() && !state.failed_) {
    const size_t size = std::min(bytes.size(), kAsciiStretch);
    if (state.missing_ > 0 || size < kAsciiStretch || !StretchIsAscii(bytes.data())) {
      for (const uint8_t byte : bytes.substr(0, size)) state.Step(byte);
    }
    bytes.remove_prefix(size);
  }
  *this = state;
}

}  // namespace mpcmatch
