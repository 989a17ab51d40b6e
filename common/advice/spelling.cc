#include "common/advice/spelling.h"

#include <algorithm>
#include <array>

#include <absl/strings/ascii.h>

#include "common/base/strings.h"

namespace mpcmatch {
namespace {

// Nobody writes a longer pattern by hand.
constexpr size_t kLongestTypedPattern = 4 * kKiB;
constexpr std::string_view kNoRegex =
    "a pattern is a regular expression only with -E; without it, ";

struct RegexIdiom {
  std::string_view spelling;
  std::string_view advice;
};

constexpr std::array kRegexIdioms = {
    RegexIdiom{".{", "write ?{n} for .{n}"},
    RegexIdiom{R"(\d)", R"(write [0-9] for \d)"},
    RegexIdiom{R"(\D)", R"(write [^0-9] for \D)"},
    RegexIdiom{R"(\w)", R"(write [0-9A-Za-z_] for \w)"},
    RegexIdiom{R"(\W)", R"(write [^0-9A-Za-z_] for \W)"},
    RegexIdiom{R"(\s)", R"(write [ \t] for \s)"},
    RegexIdiom{R"(\S)", R"(write [^ \t] for \S)"},
    RegexIdiom{R"(\b)", "use -w for whole words"},
    RegexIdiom{"(?i)", "write --ignore-case for (?i)"},
    RegexIdiom{"]*", "* stands for any bytes and repeats nothing"},
    RegexIdiom{"|", "| is an ordinary byte, so give each case with -e"},
};

std::optional<std::string_view> RegexAdvice(std::string_view pattern) {
  constexpr std::string_view kNoAnchors = "^ and $ are ordinary bytes, and -x takes whole records";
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

// Of a set: an escape, a class such as [:digit:], or else one byte.
size_t SizeOfMember(std::string_view rest) {
  const size_t class_end = rest.starts_with("[:") ? rest.substr(0, 12).find(":]") : rest.npos;
  return class_end != rest.npos ? class_end + 2 : rest.front() == '\\' ? 2 : 1;
}

// Takes an escape, a set, or else one byte.
std::string_view TakeToken(std::string_view& rest) {
  size_t size = rest.front() == '\\' ? 2 : 1;
  if (rest.front() == '[') {
    while (size < rest.size() && rest[size] != ']') size += SizeOfMember(rest.substr(size));
    ++size;
  }
  const std::string_view token = rest.substr(0, size);
  rest.remove_prefix(token.size());
  return token;
}

bool IsSetOfRanges(std::string_view token) {
  return token.size() > 4 && token.starts_with('[') &&
         (token.find('-', 2) < token.size() - 2 || token.ends_with(":]]"));
}

// A number or a word in brackets, as logs have them.
bool LooksLikeTag(std::string_view token) {
  if (token.size() < 3 || !token.starts_with('[')) return false;
  const std::string_view inside = token.substr(1, token.size() - 2);
  return std::ranges::all_of(inside, absl::ascii_isdigit) ||
         (inside.size() >= 4 && !inside.starts_with('^') && !IsSetOfRanges(token));
}

// The first part that was probably not meant as a wildcard.
std::optional<std::string_view> LikelyLiteral(std::string_view pattern) {
  const bool has_drive = pattern.find(":\\") != std::string_view::npos;
  for (std::string_view rest = pattern; !rest.empty();) {
    const std::string_view token = TakeToken(rest);
    const bool before_digit = !rest.empty() && absl::ascii_isdigit(rest.front());
    const bool before_word =
        rest.size() > 2 && std::ranges::all_of(rest.substr(0, 3), absl::ascii_islower);
    const bool is_path = token.size() == 2 && token[0] == '\\' && absl::ascii_isalpha(token[1]) &&
                         token[1] != 'x' && (has_drive || before_word);
    const bool is_sign =
        token == "+" && (before_digit || rest.starts_with('+') || rest.find('@') != rest.npos);
    if (is_path || is_sign || LooksLikeTag(token)) return token;
  }
  return std::nullopt;
}

}  // namespace

std::string PlainBytesOf(std::string_view pattern, Syntax syntax) {
  if (syntax == Syntax::kFixed) return absl::AsciiStrToUpper({pattern.data(), pattern.size()});
  const std::string_view signs = syntax == Syntax::kRegex     ? "?*+.^$|()"
                                 : syntax == Syntax::kProsite ? "xX-<>.(,) \t\r\n0123456789"
                                                              : "?*+";
  std::string plain;
  for (std::string_view rest = pattern; !rest.empty();) {
    const auto skip_to = [&rest](std::string_view ends) {
      rest.remove_prefix(std::min(rest.find_first_of(ends), rest.size() - 1) + 1);
    };
    if (rest.starts_with('{')) {
      skip_to("}");
    } else if (syntax == Syntax::kRegex && rest.starts_with("(?")) {
      skip_to(":)>");
    } else if (rest.starts_with("\\x") && !rest.starts_with("\\x{")) {
      rest.remove_prefix(std::min<size_t>(rest.size(), 4));
    } else if (const std::string_view token = TakeToken(rest);
               token.size() == 1 && signs.find(token) == std::string_view::npos) {
      plain += absl::ascii_toupper(token.front());
    }
  }
  return plain;
}

std::optional<std::string> WarnOfSpelling(std::string_view pattern) {
  if (pattern.size() > kLongestTypedPattern) return std::nullopt;
  for (std::string_view rest = pattern; !rest.empty();) {
    const std::string_view token = TakeToken(rest);
    if (token == "." && (rest.starts_with('*') || rest.starts_with('+'))) {
      return Cat(kNoRegex, rest[0] == '*' ? "write * for .*" : "write ?* for .+",
                 R"(, or \. if the dot is meant)");
    }
    if (IsSetOfRanges(token) && rest.starts_with('*')) {
      return Cat(kNoRegex, Quote(Cat(token, "*")),
                 " is one byte of the set and then any bytes; write {0,} to repeat the set, or {1} "
                 "before the * if that is meant");
    }
    if (token.size() > 3 && token.starts_with("[!")) {
      return Cat(Quote(token),
                 " is a set that holds '!'; for the bytes that are not in a set, start it with [^");
    }
  }
  return std::nullopt;
}

std::optional<std::string> HintAtSpelling(std::string_view pattern) {
  if (pattern.size() > kLongestTypedPattern) return std::nullopt;
  const bool has_drive = pattern.size() > 2 && pattern.substr(1, 2) == ":\\";
  if (const auto advice = has_drive ? std::nullopt : RegexAdvice(pattern))
    return Cat("hint: ", kNoRegex, *advice);
  if (const auto literal = LikelyLiteral(pattern)) {
    return Cat("hint: ", Quote(*literal),
               " has a meaning in a pattern; to search for it as it is written, use -F");
  }
  return std::nullopt;
}

std::optional<std::string> WarnOfProsite(std::string_view pattern) {
  const auto is_prosite = [](char byte) {
    return absl::ascii_isupper(byte) || absl::ascii_isdigit(byte) ||
           std::string_view("x-[]{}(),<>.").find(byte) != std::string_view::npos;
  };
  const bool has_idiom = pattern.find("-x") != std::string_view::npos ||
                         pattern.find("-[") != std::string_view::npos ||
                         pattern.find("-{") != std::string_view::npos ||
                         pattern.find("]-") != std::string_view::npos ||
                         pattern.find(")-") != std::string_view::npos;
  if (pattern.size() > kLongestTypedPattern || !has_idiom ||
      !std::ranges::all_of(pattern, is_prosite))
    return std::nullopt;
  return "the pattern is in PROSITE's syntax; use --prosite";
}

}  // namespace mpcmatch
