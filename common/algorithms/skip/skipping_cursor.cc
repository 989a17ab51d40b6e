#include "common/algorithms/skip/skipping_cursor.h"

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <optional>
#include <span>
#include <utility>

#include "common/kernels/extent.h"

namespace mpcmatch {
namespace {

// An index is rarely in the cache. Testing a gram against so many groups at once lets their loads
// overlap, and their tables still fit the second-level cache if there are many clues.
constexpr size_t kGroupsAtOnce = 16;
using StretchBits = std::array<uint8_t, kGroupsAtOnce>;

// Bit i of entry g says that a clue may begin in stretch i of the group `first` + g.
StretchBits StretchesWithClues(const SkipIndex& index, size_t first,
                               std::span<const RequiredGrams* const> required) {
  const size_t groups = std::min(kGroupsAtOnce, index.groups() - first);
  StretchBits without{};  // The stretches that no clue so far may begin in.
  std::fill_n(without.begin(), groups, UINT8_MAX);
  for (const RequiredGrams* each : required) {
    for (const RequiredGrams::Clue& clue : each->clues) {
      StretchBits open = without;
      for (size_t i = 0; i < clue.size() && open != StretchBits{}; ++i) {
        for (size_t g = 0; g < groups; ++g) open[g] &= index.StretchesWith(first + g, clue[i]);
      }
      for (size_t g = 0; g < kGroupsAtOnce; ++g) without[g] &= ~open[g];
      if (without == StretchBits{}) break;
    }
  }
  for (uint8_t& bits : without) bits = ~bits;
  return without;
}

// The offsets in `block` at which a match may start, rising and apart. The last reach its end.
std::vector<Extent> PossibleStarts(const Block& block,
                                   std::span<const RequiredGrams* const> required) {
  uint64_t lead = 0;
  for (const RequiredGrams* each : required) lead = std::max(lead, each->longest_lead);
  std::vector<Extent> starts;
  const auto add_before_clues = [&](Extent clues) {
    const uint64_t floor = starts.empty() ? 0 : starts.back().end;
    uint64_t begin = std::max(clues.begin - std::min(clues.begin, lead), floor);
    if (begin < clues.begin) begin = block.RecordStart(clues.begin, begin);
    if (!starts.empty() && begin == floor) {
      starts.back().end = clues.end;
    } else {
      starts.push_back({begin, clues.end});
    }
  };

  // The index knows nothing of a clue that runs on into the next block, or lies there.
  const size_t size = block.text.size();
  const Extent known{0, size - std::min(size, SkipIndex::kLongestLiteral)};
  const SkipIndex& index = block.skip_index;
  StretchBits found{};
  for (size_t group = 0; group < index.groups(); ++group) {
    if (group % kGroupsAtOnce == 0) found = StretchesWithClues(index, group, required);
    for (unsigned bits = found[group % kGroupsAtOnce]; bits != 0; bits &= bits - 1) {
      const size_t stretch = group * SkipIndex::kStretchesInGroup + std::countr_zero(bits);
      const Extent clues = known & ExtentAt(stretch * index.stretch_size(), index.stretch_size());
      if (!clues.empty()) add_before_clues(clues);
    }
  }
  add_before_clues({known.end, size});
  return starts;
}

class SkippingCursor final : public MatchCursor {
 public:
  SkippingCursor(const Machine& machine, std::vector<const RequiredGrams*> required,
                 MatchCursorPtr matches)
      : machine_(machine),
        required_(std::move(required)),
        matches_(std::move(matches)),
        passed_(machine.begin()),
        matches_passed_(passed_) {}

  uint64_t Advance(uint64_t limit, size_t max_matches, std::vector<Match>& out) override {
    const size_t enough = out.size() + max_matches;
    while (out.size() < enough && ReachPossibleStart(limit)) {
      passed_ = matches_passed_ = matches_->Advance(EndOfStarts(limit), enough - out.size(), out);
    }
    return passed_;
  }

  void Count(uint64_t limit, CountSink add) override {
    while (ReachPossibleStart(limit)) {
      matches_->Count(passed_ = matches_passed_ = EndOfStarts(limit), add);
    }
  }

  void SkipTo(uint64_t position) override {
    matches_->SkipTo(passed_ = matches_passed_ = position);
  }

  void SkipPatternTo(PatternId pattern, uint64_t position) override {
    matches_->SkipPatternTo(pattern, position);
  }

  void SkipOverlapsFrom(uint64_t position) override { matches_->SkipOverlapsFrom(position); }

  uint64_t SkippedBytes() const override { return skipped_; }

 private:
  // Moves both cursors to the next start that is possible, or else this one to `limit`.
  bool ReachPossibleStart(uint64_t limit) {
    if (passed_ == limit) return false;
    // The index is read only now, and not during the rounds, since a search may end early.
    if (starts_.empty()) starts_ = PossibleStarts(machine_.block(), required_);
    while (machine_.begin() + starts_[next_].end <= passed_) ++next_;
    const uint64_t start = std::clamp(machine_.begin() + starts_[next_].begin, passed_, limit);
    skipped_ += start - std::exchange(passed_, start);
    if (passed_ == limit) return false;
    if (matches_passed_ < passed_) matches_->SkipTo(matches_passed_ = passed_);
    return true;
  }

  uint64_t EndOfStarts(uint64_t limit) const {
    return std::min(limit, machine_.begin() + starts_[next_].end);
  }

  const Machine& machine_;
  const std::vector<const RequiredGrams*> required_;
  const MatchCursorPtr matches_;
  std::vector<Extent> starts_;
  size_t next_ = 0;  // Of those, the first that has not been passed.
  uint64_t passed_;
  uint64_t matches_passed_;
  uint64_t skipped_ = 0;
};

}  // namespace

MatchCursorPtr SkipByIndex(const Machine& machine, std::vector<const RequiredGrams*> required,
                           MatchCursorPtr matches) {
  return std::make_unique<SkippingCursor>(machine, std::move(required), std::move(matches));
}

}  // namespace mpcmatch
