// Runs the algorithms for `*` in a simulation.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "common/algorithms/core/strategy.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {

inline Target TargetOf(const Pattern& pattern) {
  return {pattern.outline.pieces, pattern.elements};
}

// An algorithm, and how the machines hold the pattern.
struct StarVariant {
  bool Takes(const Pattern& pattern, uint64_t block_size) const;
  absl::StatusOr<SearchOutcome> Run(const Pattern& pattern, const Text& text,
                                    const Simulation& simulation) const;

  std::string name;
  Algorithm algorithm;
  bool whole_pattern;                 // If it fits a block.
  bool stage_for_each_piece = false;  // As in a relay that is short of memory.
};

std::ostream& operator<<(std::ostream& out, const StarVariant& variant);

inline const StarVariant kDp{"dp", Algorithm::kStarDp, true};
inline const StarVariant kGraph{"graph", Algorithm::kStarGraph, false};
inline const StarVariant kRelay{"relay", Algorithm::kStarRelay, true};
inline const StarVariant kRelayOfBlocks{"relay_of_blocks", Algorithm::kStarRelay, false};
inline const StarVariant kRelayOfPieces{"relay_of_pieces", Algorithm::kStarRelay, false, true};

// Fails the test unless the search agrees with the reference, and gives its counters.
Counters ExpectReference(const StarVariant& variant, const std::string& source, const Text& text,
                         uint64_t block_size, const PatternOptions& options = {});

// Two to `most_pieces` prefix-free pieces over a and b, of up to `longest` bytes.
std::string PrefixFreeSource(Random& random, size_t most_pieces, size_t longest);

std::string Repeated(const std::string& part, size_t count);

}  // namespace mpcmatch::test
