#include "common/text/blanks.h"

#include <array>
#include <cstdint>

#include "common/text/scan.h"

namespace mpcmatch {
namespace {

constexpr std::array<std::string_view, 7> kWideBlanks = {"\u00A0", "\u2007", "\u2009", "\u200B",
                                                         "\u202F", "\u3000", "\uFEFF"};

// The no-break space of the Windows code pages, in which Excel saves a table. Next to another byte
// past ASCII, it is more likely to be a part of some character.
constexpr char kLegacyNoBreakSpace = '\xA0';

bool IsAsciiByte(char byte) { return static_cast<uint8_t>(byte) < 0x80; }
bool IsAsciiBlank(char byte) { return IsSpace(byte) || byte == '\x1A'; }

// These give the size of the blank at one end of `text`, which must not be empty; 0 if it has none.
size_t LeadingBlankSize(std::string_view text) {
  if (IsAsciiByte(text.front())) return IsAsciiBlank(text.front()) ? 1 : 0;
  for (const std::string_view blank : kWideBlanks) {
    if (text.starts_with(blank)) return blank.size();
  }
  return text.front() == kLegacyNoBreakSpace && (text.size() == 1 || IsAsciiByte(text[1])) ? 1 : 0;
}

size_t TrailingBlankSize(std::string_view text) {
  if (IsAsciiByte(text.back())) return IsAsciiBlank(text.back()) ? 1 : 0;
  for (const std::string_view blank : kWideBlanks) {
    if (text.ends_with(blank)) return blank.size();
  }
  const bool stands_alone = text.size() == 1 || IsAsciiByte(text[text.size() - 2]);
  return text.back() == kLegacyNoBreakSpace && stands_alone ? 1 : 0;
}

}  // namespace

std::string_view WithoutLeadingBlanks(std::string_view text) {
  while (!text.empty()) {
    const size_t size = LeadingBlankSize(text);
    if (size == 0) break;
    text.remove_prefix(size);
  }
  return text;
}

std::string_view WithoutTrailingBlanks(std::string_view text) {
  while (!text.empty()) {
    const size_t size = TrailingBlankSize(text);
    if (size == 0) break;
    text.remove_suffix(size);
  }
  return text;
}

}  // namespace mpcmatch
