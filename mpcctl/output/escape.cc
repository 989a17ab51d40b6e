#include "mpcctl/output/escape.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

#include "common/base/utf8.h"

namespace mpcmatch {
namespace {

// Whether all eight bytes are printable ASCII that needs no escape. Each term sets the top bit of
// a byte that is at fault; a carry between bytes starts only at such a byte.
bool IsPlainWord(uint64_t word, bool json) {
  constexpr uint64_t kOnes = 0x0101'0101'0101'0101;
  uint64_t faults = word | (word + kOnes) | (word - ' ' * kOnes);
  if (json) faults |= ((word ^ '"' * kOnes) - kOnes) | ((word ^ '\\' * kOnes) - kOnes);
  return (faults & 0x80 * kOnes) == 0;
}

bool KeepsTabs(Escaping style) {
  return style == Escaping::kTerminalLine || style == Escaping::kPipedLine;
}

char* PutHex(char* out, std::string_view prefix, uint8_t byte) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  out = std::copy(prefix.begin(), prefix.end(), out);
  *out++ = kDigits[byte >> 4];
  *out++ = kDigits[byte & 15];
  return out;
}

char* PutBackslashed(char* out, char letter) {
  *out++ = '\\';
  *out++ = letter;
  return out;
}

char* PutControl(char* out, char byte, Escaping style) {
  if ((byte == '\t' && KeepsTabs(style)) || (byte == '\f' && style == Escaping::kPipedLine)) {
    *out++ = byte;
    return out;
  }
  if (byte == '\t') return PutBackslashed(out, 't');
  if (byte == '\n') return PutBackslashed(out, 'n');
  if (byte == '\r') return PutBackslashed(out, 'r');
  return PutHex(out, style == Escaping::kJson ? "\\u00" : "\\x", byte);
}

// Takes the character at the front of `bytes`, or one byte if none is there.
char* PutNonAscii(char* out, std::string_view& bytes, Escaping style) {
  const bool json = style == Escaping::kJson;
  const size_t size = Utf8CharacterSize(bytes);
  const std::string_view taken = bytes.substr(0, std::max<size_t>(size, 1));
  bytes.remove_prefix(taken.size());
  if (size == 0 && style != Escaping::kPipedLine) {
    return PutHex(out, json ? R"(\\x)" : R"(\x)", taken[0]);
  }
  const bool c1_control = size == 2 && taken[0] == '\xC2' && static_cast<uint8_t>(taken[1]) < 0xA0;
  if (c1_control) return PutHex(out, json ? "\\u00" : R"(\xc2\x)", taken[1]);
  return std::copy(taken.begin(), taken.end(), out);
}

}  // namespace

char* EscapeTo(char* out, std::string_view bytes, Escaping style) {
  const bool json = style == Escaping::kJson;
  while (!bytes.empty()) {
    if (uint64_t word = 0; bytes.size() >= sizeof word) {
      std::memcpy(&word, bytes.data(), sizeof word);
      if (IsPlainWord(word, json)) {
        std::memcpy(out, &word, sizeof word);
        out += sizeof word;
        bytes.remove_prefix(sizeof word);
        continue;
      }
    }
    const auto byte = static_cast<uint8_t>(bytes.front());
    if (byte >= 0x80) {
      // A copy, so that `bytes` can stay in registers on the other paths.
      std::string_view rest = bytes;
      out = PutNonAscii(out, rest, style);
      bytes = rest;
      continue;
    }
    bytes.remove_prefix(1);
    if (byte < ' ' || byte == 0x7F) {
      out = PutControl(out, byte, style);
    } else {
      if (json && (byte == '"' || byte == '\\')) *out++ = '\\';
      *out++ = byte;
    }
  }
  return out;
}

size_t PlainPrefixSize(std::string_view bytes, Escaping style) {
  // Where a style has no such exception, a byte that needs none stands in for it.
  const int8_t tab = KeepsTabs(style) ? '\t' : ' ';
  const int8_t quote = style == Escaping::kJson ? '"' : 0;
  const int8_t backslash = style == Escaping::kJson ? '\\' : 0;
  const auto is_special = [=](int8_t byte) -> uint8_t {
    return ((byte < ' ') & (byte != tab)) | (byte == 0x7F) | (byte == quote) | (byte == backslash);
  };
  // The compiler turns a loop of fixed length without branches into vector instructions.
  constexpr size_t kStride = 128;
  size_t size = 0;
  for (; size + kStride <= bytes.size(); size += kStride) {
    uint8_t special = 0;
    for (size_t i = 0; i < kStride; ++i) special |= is_special(bytes[size + i]);
    if (special != 0) break;
  }
  while (size < bytes.size() && is_special(bytes[size]) == 0) ++size;
  return size;
}

std::string Escape(std::string_view bytes, Escaping style) {
  std::string escaped(bytes.size() * kMaxEscapeGrowth, '\0');
  escaped.resize(EscapeTo(escaped.data(), bytes, style) - escaped.data());
  return escaped;
}

std::string_view WithoutCutCharacter(std::string_view bytes) {
  for (size_t have = 1; have <= std::min<size_t>(3, bytes.size()); ++have) {
    const char byte = bytes[bytes.size() - have];
    if (IsContinuationByte(byte)) continue;
    // The first byte of a character has a leading one for each of the character's bytes.
    const size_t need = std::countl_one(static_cast<uint8_t>(byte));
    return have < need && need <= 4 ? bytes.substr(0, bytes.size() - have) : bytes;
  }
  return bytes;
}

std::string Abbreviate(std::string_view bytes, size_t limit) {
  if (bytes.size() <= limit) return Escape(bytes);
  return Escape(WithoutCutCharacter(bytes.substr(0, limit))).append(kEllipsis);
}

}  // namespace mpcmatch
