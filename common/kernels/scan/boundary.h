// Lets the vector filter look for a piece with `+`, whose elements have no fixed offsets.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "common/block/block.h"
#include "common/kernels/scan/probes.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// So many elements fit the states of an automaton in one word.
inline constexpr size_t kMaxHeadSize = 64;
// Each costs time to compile, and to try out in every block.
inline constexpr size_t kMaxBoundaries = 3;

// A boundary between two elements, with probes for the bytes around it. Past a `+`, a byte may
// belong to any of several elements, and its probe accepts what any of them does.
struct Boundary {
  size_t element = 0;  // The first after the boundary.
  size_t behind = 0;   // The probes' offsets count from this many bytes before the boundary.
  ProbeSet probes;
};

// Bit j says whether element j has a `+`. REQUIRES: at most kMaxHeadSize elements.
uint64_t PlusBits(std::span<const Element> head);

// Up to kMaxBoundaries, first the one that is expected to pass the fewest places. Their probes read
// no byte outside a match. REQUIRES: 1 to kMaxHeadSize elements.
std::vector<Boundary> ChooseBoundaries(const Alphabet& alphabet, std::span<const Element> head,
                                       const Histogram& histogram);

// Picks among boundaries by how they fare, since a histogram cannot know which words are common.
class BoundaryTrial {
 public:
  explicit BoundaryTrial(std::span<const Boundary> boundaries) : boundaries_(boundaries) {}

  // The boundary to go on with. What is noted next is held against it.
  const Boundary& Pick();

  void NoteStarts(size_t count) { starts_ += count; }
  // Each is a cost: a vector that passed the lead probes, or a place that passed all.
  void NoteCandidates(size_t count) { candidates_ += count; }

 private:
  const std::span<const Boundary> boundaries_;
  size_t current_ = 0;
  size_t starts_ = 0;
  size_t candidates_ = 0;
  std::array<double, kMaxBoundaries> survival_{};  // As last seen; zero until then.
};

}  // namespace mpcmatch
