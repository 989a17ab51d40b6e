// Any piece against runs, by an automaton that reads from right to left.
//
// State j is live if the elements from j on match from the current position, and then has an
// earliest end. Reading a byte moves a state to j - 1, or keeps it at j if that has a `+`. Where
// both are possible the one that moves has the earlier end. The ends lie in a ring that turns with
// every byte, so only a state that stays needs its end copied.
#include <algorithm>
#include <bit>

#include "common/kernels/scan/plus_matcher.h"
#include "common/kernels/scan/shift_and.h"

namespace mpcmatch {
namespace {

// One pass of the automaton.
class BackwardPass {
 public:
  BackwardPass(const ElementMasks& masks, std::span<const uint64_t> plus, size_t size)
      : masks_(masks),
        plus_(plus),
        size_(size),
        live_(masks.words() + 1),
        ends_(std::bit_ceil(size + 2)) {}

  // Reads the run of `letter` in [begin, end).
  void Read(uint8_t letter, uint64_t begin, uint64_t end) {
    // After so many equal bytes, more of them leave the same states live.
    const uint64_t steady = end - std::min<uint64_t>(end - begin, size_ + 1);
    for (uint64_t position = end; position-- > steady;) {
      Step(masks_.Row(letter), position);
      if (matches()) Prepend({position, position + 1, End(0)});
    }
    if (steady == begin) return;
    const bool slides = End(0) <= end;
    for (size_t j = 0; j < size_; ++j) {
      if (End(j) <= end) End(j) -= steady - begin;
    }
    if (matches()) found_.push_back({begin, steady, End(0), slides});
  }

  std::vector<MatchStretch> Finish() && {
    std::ranges::reverse(found_);
    return std::move(found_);
  }

 private:
  bool matches() const { return (live_[0] & 1) != 0; }
  uint64_t& End(size_t state) { return ends_[(state + turn_) & (ends_.size() - 1)]; }

  void Step(const uint64_t* accepts, uint64_t position) {
    // The state after the last element is always live, and ends where it stands.
    live_[size_ / 64] |= uint64_t{1} << (size_ % 64);
    End(size_) = position + 1;
    ++turn_;
    for (size_t w = 0; w < plus_.size(); ++w) {
      const uint64_t moved = live_[w] >> 1 | live_[w + 1] << 63;
      const uint64_t stayed = live_[w] & plus_[w] & accepts[w] & ~moved;
      live_[w] = (moved & accepts[w]) | stayed;
      for (uint64_t bits = stayed; bits != 0; bits &= bits - 1) {
        const size_t state = w * 64 + std::countr_zero(bits);
        End(state) = End(state - 1);
      }
    }
  }

  // Adds one match, as part of the stretch after it if it fits there.
  void Prepend(const MatchStretch& match) {
    if (!found_.empty() && found_.back().start == match.limit) {
      MatchStretch& next = found_.back();
      if (next.limit - next.start == 1) next.slides = next.end != match.end;
      if (next.end == match.end + (next.slides ? 1 : 0)) {
        next.start = match.start;
        next.end = match.end;
        return;
      }
    }
    found_.push_back(match);
  }

  const ElementMasks& masks_;
  const std::span<const uint64_t> plus_;
  const size_t size_;
  std::vector<uint64_t> live_;
  std::vector<uint64_t> ends_;
  size_t turn_ = 0;
  std::vector<MatchStretch> found_;  // By falling start.
};

class PlusAutomaton final : public PlusMatcher {
 public:
  PlusAutomaton(const Alphabet& alphabet, std::span<const Element> elements)
      : masks_(alphabet, elements), plus_(masks_.words()), size_(elements.size()) {
    for (size_t j = 0; j < size_; ++j) {
      if (elements[j].plus()) plus_[j / 64] |= uint64_t{1} << (j % 64);
    }
  }

  std::vector<MatchStretch> FindAll(const FoldedRuns& runs) const override {
    BackwardPass pass(masks_, plus_, size_);
    for (size_t i = runs.size(); i-- > 0;) {
      pass.Read(runs.letters[i], runs.bounds[i], runs.bounds[i + 1]);
    }
    return std::move(pass).Finish();
  }

 private:
  const ElementMasks masks_;
  std::vector<uint64_t> plus_;
  const size_t size_;
};

}  // namespace

std::unique_ptr<const PlusMatcher> MakePlusAutomaton(const Alphabet& alphabet,
                                                     std::span<const Element> elements) {
  return std::make_unique<PlusAutomaton>(alphabet, elements);
}

}  // namespace mpcmatch
