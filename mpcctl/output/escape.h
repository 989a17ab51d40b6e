// Keeps bytes from the input from breaking a row or driving a terminal.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace mpcmatch {

// Every style escapes the control characters (C0, DEL and C1) and the bytes that are not UTF-8,
// as \t, \n, \r or \xHH, except where it says otherwise.
enum class Escaping {
  kField,
  kJson,          // Inside a JSON string. A byte that is not UTF-8 becomes the text \xHH.
  kTerminalLine,  // Keeps tabs.
  kPipedLine,     // Keeps tabs, form feeds and bytes that are not UTF-8, as grep does.
};

// The most bytes that one byte can become: \u001b.
inline constexpr size_t kMaxEscapeGrowth = 6;

// Returns the end of what it wrote. REQUIRES: `out` has room for kMaxEscapeGrowth times `bytes`.
char* EscapeTo(char* out, std::string_view bytes, Escaping style);

// How many bytes at the front are printable ASCII or tabs that stay as they are. It is meant for
// many lines end to end, of which most can then be copied without a closer look.
size_t PlainPrefixSize(std::string_view bytes, Escaping style);

std::string Escape(std::string_view bytes, Escaping style = Escaping::kField);

// Drops the beginning of a UTF-8 character from the end of `bytes`, if it lacks the rest.
std::string_view WithoutCutCharacter(std::string_view bytes);

// Marks a text that was cut.
inline constexpr std::string_view kEllipsis = "…";

// Escapes the first `limit` bytes as a field, and marks the cut if there are more.
std::string Abbreviate(std::string_view bytes, size_t limit);

// The second and later bytes of a UTF-8 character.
inline bool IsContinuationByte(char byte) { return (byte & 0xC0) == 0x80; }

}  // namespace mpcmatch
