// The meaning of a pattern, written to be plainly right rather than fast.
#pragma once

#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "common/kernels/span.h"
#include "common/pattern/parser.h"
#include "tests/support/text.h"

namespace mpcmatch {

std::ostream& operator<<(std::ostream& out, const Span& match);

namespace test {

// Parses a pattern that is known to be valid.
Pattern MustParse(std::string_view source, const PatternOptions& options = {});

PatternSet MustParseAll(const std::vector<std::string>& sources,
                        const PatternOptions& options = {});

inline Pattern Literal(std::string_view bytes) {
  return MustParse(bytes, {.syntax = Syntax::kFixed});
}

// The matches in one record. Takes time in proportion to the record times the pattern.
std::vector<Span> ReferenceMatches(const Pattern& pattern, std::string_view record);

// The matches in a text, at the positions that Cut gives its bytes.
std::vector<Span> ReferenceMatches(const Pattern& pattern, const Text& text);

// The matches in one record, with the earliest end even if the pattern ends in `+`.
std::vector<Span> EarliestMatches(Pattern pattern, std::string_view text);

}  // namespace test
}  // namespace mpcmatch
