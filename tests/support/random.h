// Inputs for exhaustive and for seeded random tests.
#pragma once

#include <cstdint>
#include <random>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/pattern/pattern.h"
#include "tests/support/text.h"

namespace mpcmatch::test {

// Seeded with MPC_TEST_SEED, or 1. The seed is printed once, so that a failure can be replayed.
class Random {
 public:
  Random();

  // Both ends included.
  uint64_t Between(uint64_t low, uint64_t high);
  bool OneIn(uint64_t n) { return Between(1, n) == 1; }
  char Pick(std::string_view letters) { return letters[Between(0, letters.size() - 1)]; }
  std::string String(std::string_view letters, size_t size);

  // A pattern of `size` elements over a, b and c. `kinds` holds those of ?, [, + and * that it may
  // have besides literals.
  std::string PatternSource(std::string_view kinds, size_t size);

  // Noise, long runs, and whole or cut copies of `pattern`: as one record, several, or lines.
  Text TextFor(const Pattern& pattern);

 private:
  std::mt19937_64 engine_;
};

// The source of a pattern of 325 different sets of letters, and a text that it nearly always
// matches.
std::pair<std::string, std::string> ManySets(Random& random);

// Every concatenation of `min` to `max` of `parts`.
std::vector<std::string> AllStrings(const std::vector<std::string>& parts, size_t min, size_t max);

}  // namespace mpcmatch::test
