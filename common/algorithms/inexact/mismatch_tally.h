#pragma once

#include <cstdint>
#include <vector>

#include "common/algorithms/piece/fft_passes.h"

namespace mpcmatch {

// Adds up, over the passes of a convolution, the mismatches at each start in one machine's block.
// A start is dropped as soon as it has too many, so most texts leave few after the first pass.
class MismatchTally final : public Tally {
 public:
  struct Start {
    uint32_t offset;  // In the block.
    uint32_t mismatches;
  };

  MismatchTally(const Machine& machine, uint32_t most) : begin_(machine.begin()), most_(most) {}

  // The passes from now on are for elements that must match exactly.
  void AllowNoMore() { exact_ = true; }

  // Those that are left, rising. They count in the worker's memory while the tally lives.
  std::vector<Start>& starts() { return starts_; }

  size_t verdict_size() const override { return sizeof(uint32_t); }
  void Judge(std::span<const Complex> scores, double threshold, char* verdicts) const override;
  void Take(Extent starts, std::string_view verdicts, bool first_pass) override;
  Task<> EndWave(Machine& machine) override;
  bool HasAnyOf(Extent starts) const override;

 private:
  size_t FirstFrom(uint64_t position) const;

  const uint64_t begin_;
  const uint32_t most_;
  bool exact_ = false;
  std::vector<Start> starts_;
  MemoryBudget::Reservation memory_;
};

}  // namespace mpcmatch
