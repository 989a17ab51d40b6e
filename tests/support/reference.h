// The meaning of a pattern, written to be plainly right rather than fast.
#pragma once

#include <ostream>
#include <string_view>
#include <vector>

#include "common/algorithms/core/span_cursor.h"
#include "common/pattern/parser.h"
#include "tests/support/simulation.h"

namespace mpcmatch {

std::ostream& operator<<(std::ostream& out, const Span& match);

namespace test {

// Parses a pattern that is known to be valid.
Pattern MustParse(std::string_view source, const PatternOptions& options = {});

// The matches in one record. Takes time in proportion to the record times the pattern.
std::vector<Span> ReferenceMatches(const Pattern& pattern, std::string_view record);

// The matches in a text, at the positions that Cut gives its bytes.
std::vector<Span> ReferenceMatches(const Pattern& pattern, const Text& text);

}  // namespace test
}  // namespace mpcmatch
