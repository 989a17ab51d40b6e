#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "common/kernels/inexact/site_verifier.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// All text that the inexact matches which start in one machine's block depend on: the block, an
// overlap on either side, and for circular records the other end of one that ends nearby.
// Positions are those of the whole text.
class Surroundings {
 public:
  // Two rounds, and four more if records are `circular`. A machine receives up to the reach, twice.
  static Task<std::shared_ptr<const Surroundings>> Fetch(Machine& machine, InexactReach reach,
                                                         bool circular);

  Extent block() const { return {machine_.begin(), machine_.end()}; }
  InexactReach reach() const { return reach_; }
  // The block with its overlaps, which hold no break.
  Extent nearby() const { return {machine_.begin() - before_, machine_.end() + after_}; }

  // What is within reach of `start` in its record. `start` is in the block, and may be a break.
  Extent RecordNear(uint64_t start) const;
  // The whole of that record; at a break it ends there. REQUIRES: records are circular.
  Extent RecordOf(uint64_t start) const;

  // REQUIRES: the text is nearby, or within reach of a start by way of its record's origin.
  void Append(Extent text, std::string& out) const;

 private:
  struct Excerpt {
    uint64_t position;
    std::string bytes;
  };

  Surroundings(const Machine& machine, InexactReach reach) : machine_(machine), reach_(reach) {}

  Task<> FetchOtherEnds(Machine& machine);

  const Machine& machine_;
  const InexactReach reach_;
  MemoryBudget::Reservation memory_;
  uint64_t before_ = 0;
  uint64_t after_ = 0;
  std::vector<Excerpt> excerpts_;  // All but the block.
  Extent records_;                 // If they are circular: all that the block has a part of.
};

}  // namespace mpcmatch
