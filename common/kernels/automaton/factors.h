// Finds what every match of a tree must hold, so that the vector filter can look for that and the
// automaton need only run nearby. A *factor* is a short row of sets of bytes. Each match of
//
//   \w+@\w+\.(com|org)
//
// holds the factor `\w@\w`, and also one of `\w\.com` and `\w\.org`. The histogram of the text says
// which is the cheaper choice.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "common/block/block.h"
#include "common/kernels/automaton/growing_rows.h"

namespace mpcmatch {

// What lies between the start of a match and its factor.
struct Lead {
  uint64_t shortest = 0;
  uint64_t longest = 0;
  ByteSet bytes;
};

// Every match holds one of `rows`, after `lead`.
struct Factors {
  std::vector<std::vector<ByteSet>> rows;
  Lead lead;
};

// Guesses from a histogram how often rows of sets occur.
class ChanceModel {
 public:
  // For so many `patterns`, which are searched for together.
  explicit ChanceModel(const Histogram& histogram, size_t patterns = 1);

  // What a row costs a pattern, if it would cost 1 alone.
  double share_of_scan() const { return share_of_scan_; }

  // The share of the text's bytes that are in `bytes`.
  double ShareOf(const ByteSet& bytes);
  // The share of positions at which a row matches.
  double ChanceOf(std::span<const ByteSet> row);

 private:
  const Histogram& histogram_;
  double share_of_scan_;
  double exponent_;  // For the shares of all sets in a row but the rarest.
  absl::flat_hash_map<ByteSet, double> shares_;
};

// REQUIRES: `expression` matches no empty string.
Factors ChooseFactors(const Expression& expression, ChanceModel& model);

}  // namespace mpcmatch
