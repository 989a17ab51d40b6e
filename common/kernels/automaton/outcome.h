#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/node_hash_map.h>

#include "common/kernels/automaton/border.h"

namespace mpcmatch {

// Where a match ends that is in some state at some position. It says what Exits does, but names
// the pending exits by the number of their list, so that a sweep can copy and compare it quickly.
struct Outcome {
  bool exists() const { return end != kNoEnd || pending != 0; }
  friend bool operator==(const Outcome&, const Outcome&) = default;

  uint64_t end = kNoEnd;
  uint32_t pending = 0;  // The empty list has the number 0.
};

// Numbers the lists, and chooses between outcomes.
class Outcomes {
 public:
  explicit Outcomes(bool ends_earliest) : ends_earliest_(ends_earliest) { Clear(); }

  // The outcome of two ways to go on, of which the first is preferred. Associative.
  Outcome Either(const Outcome& first, const Outcome& second) {
    if (ends_earliest_) {
      const uint64_t end = std::min(first.end, second.end);
      return {end, end == kNoEnd ? Join(first.pending, second.pending) : 0};
    }
    return first.end != kNoEnd ? first : Outcome{second.end, Join(first.pending, second.pending)};
  }

  uint32_t NumberOf(const std::vector<ExitId>& list);
  const std::vector<ExitId>& ListOf(uint32_t number) const { return *lists_[number]; }

  // Roughly, in bytes.
  uint64_t memory() const { return memory_; }
  // Forgets all lists.
  void Clear();

 private:
  uint32_t Join(uint32_t first, uint32_t second) {
    return first == 0 || second == 0 || first == second ? first | second : JoinLists(first, second);
  }
  // Seldom needed, and too large to be copied into a sweep's flattened loop.
  [[gnu::noinline]] uint32_t JoinLists(uint32_t first, uint32_t second);

  const bool ends_earliest_;
  absl::node_hash_map<std::vector<ExitId>, uint32_t> numbers_;
  std::vector<const std::vector<ExitId>*> lists_;
  absl::flat_hash_map<std::pair<uint32_t, uint32_t>, uint32_t> joined_;
  uint64_t memory_ = 0;
};

}  // namespace mpcmatch
