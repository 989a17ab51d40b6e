// Cuts inexact patterns into *seeds*: short stretches, one of which every match holds nearly as it
// is written.
//
// K differences cannot touch all of K + 1 parts, so one part matches exactly. For a guide of 23
// bases and K = 3 that is a part of six bases, which occurs every few thousand by chance. But of
// two halves, one has at most one difference. A half has only 35 such *variants*, and those occur
// every hundred thousand bases. In general, parts that may have e_1, e_2, ... differences will do
// if the sum of all e_i + 1 is over K.
//
// Variants are few only if letters are. So patterns of nucleotides are seeded in a *coarse*
// alphabet, in which every byte counts as one of four letters. That can only make more places
// match. Other patterns get exact seeds.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "common/kernels/inexact/inexact_pattern.h"

namespace mpcmatch {

// These two bits tell A, C, G and T apart, and are the same in either case, and for T and U.
inline constexpr uint8_t kCoarseBits = 0x06;
inline constexpr int kCoarseLetters = 4;
constexpr uint8_t CoarseLetter(int index) { return index << 1; }

struct Seed {
  Extent elements;  // Counted from the pattern's first.
  uint32_t differences = 0;
};

struct SeedPlan {
  std::vector<Seed> seeds;
  double variants = 0;  // An estimate, and so is this:
  double cycles = 0;    // For each start, with a share of the time to compile.
  // What the dictionary's passes take besides. All patterns of a list share them.
  double pass_cycles = 0;
};

class SeedPlanner {
 public:
  // `patterns` must outlive the planner. Their variants should fit a quarter of `memory`.
  SeedPlanner(const InexactPatterns& patterns, uint64_t memory);

  bool coarse() const { return coarse_; }
  // Has bit i if the symbol accepts a byte that counts as CoarseLetter(i). REQUIRES: coarse().
  uint8_t LettersOf(Symbol symbol) const { return symbols_[symbol].letters; }

  // The cheapest. However poor, there is one for every pattern.
  SeedPlan PlanFor(const InexactPattern& pattern) const;

 private:
  struct SymbolFacts {
    float bits = 0;  // How much it tells that the symbol accepts a byte.
    uint8_t letters = 0;
    uint8_t spellings = 1;  // The factor by which it multiplies the variants of a seed.
  };

  double BitsAt(std::span<const Element> elements, size_t i) const;
  // Divides the pattern among parts that may each have up to so many differences.
  std::vector<Seed> Parts(std::span<const Element> elements, uint32_t differences) const;
  // Takes a seed from each of the parts. Its cost is infinite if there is a part without one.
  SeedPlan PlanWith(std::span<const Element> elements, std::vector<Seed> parts) const;
  // Narrows a part to its most telling stretch, and returns the bits of that.
  double Narrow(std::span<const Element> elements, Seed& part) const;

  const Tolerance tolerance_;
  const std::span<const Element> elements_;
  const bool coarse_;
  const double patterns_;
  const double variants_per_pattern_;  // The most that a plan with differences may have.
  std::vector<SymbolFacts> symbols_;
};

}  // namespace mpcmatch
