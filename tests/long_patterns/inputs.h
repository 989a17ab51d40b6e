// Inputs that the tests of both the kernels and the algorithms use.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {

inline Pattern Literal(std::string_view bytes) {
  return MustParse(bytes, {.syntax = Syntax::kFixed});
}

// The source of a pattern of 325 different sets of letters, and a text that it nearly always
// matches.
inline std::pair<std::string, std::string> ManySets(Random& random) {
  std::string source;
  for (char one = 'a'; one <= 'z'; ++one) {
    for (char other = 'a'; other < one; ++other) source += {'[', '^', one, other, ']'};
  }
  std::string text(3000, '.');
  for (int i = 0; i < 60; ++i) text[random.Between(0, text.size() - 1)] = random.Between('a', 'z');
  return {source, text};
}

}  // namespace mpcmatch::test
