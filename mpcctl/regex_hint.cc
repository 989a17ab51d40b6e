#include "mpcctl/regex_hint.h"

#include <array>

#include "common/base/strings.h"

namespace mpcmatch {
namespace {

struct RegexIdiom {
  std::string_view spelling;
  std::string_view advice;
};

constexpr std::array kRegexIdioms = {
    RegexIdiom{".*", "write * for .*"},
    RegexIdiom{".+", "write ?* for .+"},
    RegexIdiom{".{", "write ?{n} for .{n}"},
    RegexIdiom{R"(\d)", R"(write [0-9] for \d)"},
    RegexIdiom{R"(\D)", R"(write [^0-9] for \D)"},
    RegexIdiom{R"(\w)", R"(write [0-9A-Za-z_] for \w)"},
    RegexIdiom{R"(\W)", R"(write [^0-9A-Za-z_] for \W)"},
    RegexIdiom{R"(\s)", R"(write [ \t] for \s)"},
    RegexIdiom{R"(\S)", R"(write [^ \t] for \S)"},
    RegexIdiom{R"(\b)", "there are no word boundaries"},
    RegexIdiom{"[[:", "list a set's bytes, as in [0-9a-f]"},
    RegexIdiom{"(?i)", "write --ignore-case for (?i)"},
    RegexIdiom{"]+", "repeat a set a fixed number of times, as in [0-9]{4}"},
    RegexIdiom{"]*", "* stands for any bytes and repeats nothing"},
    RegexIdiom{"|", "| is an ordinary byte, so search for each case in turn"},
};

std::optional<std::string_view> RegexAdvice(std::string_view pattern) {
  constexpr std::string_view kNoAnchors = "^ and $ are ordinary bytes, and anchor nothing";
  for (std::string_view rest = pattern; !rest.empty();) {
    for (const RegexIdiom& idiom : kRegexIdioms) {
      if (rest.starts_with(idiom.spelling)) return idiom.advice;
    }
    if (rest == "$") return kNoAnchors;
    // An escaped byte is meant as itself.
    rest.remove_prefix(rest.size() > 1 && rest.front() == '\\' ? 2 : 1);
  }
  if (pattern.starts_with('^')) return kNoAnchors;
  return std::nullopt;
}

}  // namespace

std::optional<std::string> RegexHint(std::string_view pattern) {
  // Nobody writes a longer one by hand.
  if (pattern.size() > 4 * kKiB) return std::nullopt;
  const std::optional<std::string_view> advice = RegexAdvice(pattern);
  if (!advice) return std::nullopt;
  return Cat("hint: a pattern is not a regular expression; ", *advice);
}

}  // namespace mpcmatch
