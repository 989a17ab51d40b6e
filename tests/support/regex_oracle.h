// What RE2 makes of a regular expression, and expressions to ask it about.
#pragma once

#include <string>
#include <vector>

#include "common/kernels/span.h"
#include "common/pattern/options.h"
#include "tests/support/random.h"
#include "tests/support/text.h"

namespace mpcmatch::test {

inline PatternOptions AsRegex(const Text& text) {
  return {.syntax = Syntax::kRegex,
          .content = text.lines ? Content::kLines : Content::kBytes,
          .keep_trees = true};
}

// Whether the parser takes it: that is, whether it cannot match the empty string.
bool NeedsAByte(const std::string& expression);

// The match that RE2 prefers at each start, at the positions that Cut gives the text's bytes.
// A text of lines must be valid UTF-8, and others are taken as Latin-1.
// REQUIRES: the text is shorter than 1 MiB.
std::vector<Span> Re2Matches(const std::string& expression, const Text& text);

// Every expression of up to `size` atoms, repeats and alternatives, that needs a byte.
std::vector<std::string> AllExpressions(const std::vector<std::string>& atoms,
                                        const std::vector<std::string>& repeats, size_t size);

// One that needs a byte.
std::string RandomExpression(Random& random, const std::vector<std::string>& atoms);

}  // namespace mpcmatch::test
