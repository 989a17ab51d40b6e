#include "common/algorithms/inexact/mismatch_tally.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace mpcmatch {

// Each mismatch scores -1, and rounding moves a score by far less than a half.
void MismatchTally::Judge(std::span<const Complex> scores, double /*threshold*/,
                          char* verdicts) const {
  for (const Complex score : scores) {
    // Only a damaged message leads to a score outside these bounds, or to none that is a number.
    const double rounded = std::max(0.0, 0.5 - score.real());
    const auto mismatches = static_cast<uint32_t>(std::min(rounded, most_ + 1.0));
    std::memcpy(verdicts, &mismatches, sizeof mismatches);
    verdicts += sizeof mismatches;
  }
}

void MismatchTally::Take(Extent starts, std::string_view verdicts, bool first_pass) {
  const Extent offsets = starts - begin_;
  const auto mismatches_at = [&](uint64_t offset) {
    uint32_t mismatches;
    std::memcpy(&mismatches, &verdicts[(offset - offsets.begin) * sizeof mismatches],
                sizeof mismatches);
    return exact_ && mismatches > 0 ? most_ + 1 : std::min(mismatches, most_ + 1);
  };
  if (first_pass) {
    for (uint32_t offset = offsets.begin; offset < offsets.end; ++offset) {
      if (mismatches_at(offset) <= most_) starts_.push_back({offset, mismatches_at(offset)});
    }
    return;
  }
  for (size_t i = FirstFrom(starts.begin); i < starts_.size() && starts_[i].offset < offsets.end;
       ++i) {
    starts_[i].mismatches += mismatches_at(starts_[i].offset);
  }
}

Task<> MismatchTally::EndWave(Machine& machine) {
  std::erase_if(starts_, [this](const Start& start) { return start.mismatches > most_; });
  starts_.shrink_to_fit();
  memory_ = {};
  MPC_RESERVE(machine, memory, starts_.size() * sizeof(Start));
  memory_ = *std::move(memory);
}

bool MismatchTally::HasAnyOf(Extent starts) const {
  return FirstFrom(starts.begin) < FirstFrom(starts.end);
}

size_t MismatchTally::FirstFrom(uint64_t position) const {
  return std::ranges::lower_bound(starts_, position - begin_, {}, &Start::offset) - starts_.begin();
}

}  // namespace mpcmatch
