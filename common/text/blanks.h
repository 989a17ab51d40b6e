// What a person cannot see in a file: white space, and the characters that editors, spreadsheets
// and web pages leave behind, such as no-break spaces, byte-order marks and Ctrl-Z.
#pragma once

#include <string_view>

namespace mpcmatch {

std::string_view WithoutLeadingBlanks(std::string_view text);
std::string_view WithoutTrailingBlanks(std::string_view text);

inline std::string_view WithoutBlanks(std::string_view text) {
  return WithoutTrailingBlanks(WithoutLeadingBlanks(text));
}

inline bool IsBlank(std::string_view text) { return WithoutLeadingBlanks(text).empty(); }

}  // namespace mpcmatch
