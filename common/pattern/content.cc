#include "common/pattern/content.h"

#include <algorithm>

#include <absl/strings/ascii.h>

#include "common/base/utf8.h"

namespace mpcmatch {
namespace {

// Whether a backslash before `byte` makes an assertion or a set of ASCII characters.
bool IsAsciiEscape(char byte) {
  return absl::ascii_ispunct(byte) ||
         std::string_view("dswbBAznrt").find(byte) != std::string::npos;
}

// Whether all sets of an expression in ASCII stay within ASCII. A dot and a negation do not, and
// neither does (?i), under which `k` takes the Kelvin sign.
bool HasOnlyAsciiSets(std::string_view regex) {
  for (; !regex.empty(); regex.remove_prefix(1)) {
    if (regex.front() == '\\') {
      regex.remove_prefix(1);
      if (regex.empty() || !IsAsciiEscape(regex.front())) return false;
    } else if (regex.front() == '.' || regex.starts_with("[^") || regex.starts_with("[:^") ||
               (regex.starts_with("(?") && !regex.starts_with("(?:"))) {
      return false;
    }
  }
  return true;
}

}  // namespace

bool MayDependOnContent(std::span<const std::string_view> sources, const PatternOptions& options) {
  const auto is_ascii = [sources] { return std::ranges::all_of(sources, IsAsciiOnly); };
  // The other syntaxes describe bytes, and mind characters only in order to fold their case.
  if (options.syntax != Syntax::kRegex) return options.ignore_case && !is_ascii();
  return options.ignore_case || !is_ascii() || !std::ranges::all_of(sources, HasOnlyAsciiSets);
}

}  // namespace mpcmatch
