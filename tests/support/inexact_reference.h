// The meaning of a search with a tolerance, written to be plainly right rather than fast, and
// random searches to hold it against.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/pattern/options.h"
#include "common/pattern/pattern.h"
#include "tests/support/random.h"

namespace mpcmatch::test {

struct InexactSpan {
  uint64_t start;
  uint64_t end;
  uint32_t distance;
};

// The matches in one record, by start. Takes time in proportion to it and to the pattern squared.
std::vector<InexactSpan> ReferenceInexactMatches(const Pattern& pattern, std::string_view record);

// Entry j is the number of edits between `elements` and the first j bytes of `text`, or with
// `any_start` between them and the nearest span that ends there.
std::vector<uint32_t> EditsToEachEnd(const Alphabet& alphabet, std::span<const Element> elements,
                                     std::string_view text, bool any_start = false);

// `bytes` after so many random substitutions, and with `indels` also insertions and deletions.
std::string Mutated(std::string bytes, size_t changes, bool indels, std::string_view letters,
                    Random& random);

struct InexactSearch {
  // Patterns of nucleotides or of other letters, with `?` and sets, under any options that the
  // measure takes. The text has noise, repeats, and near copies of the patterns, some cut by the
  // ends of their records.
  static InexactSearch Draw(Measure measure, Random& random);

  std::string Describe() const;

  std::vector<std::string> sources;
  PatternOptions options;
  Text text;
};

}  // namespace mpcmatch::test
