#include "common/kernels/position_set.h"

#include <algorithm>

namespace mpcmatch {
namespace {

// The bits of a word that lie in `extent`. REQUIRES: there is one.
uint64_t WordMask(uint64_t index, Extent extent) {
  const uint64_t base = index * kWordPositions;
  const Extent part = extent & ExtentAt(base, kWordPositions);
  return ~uint64_t{0} >> (kWordPositions - part.size()) << (part.begin - base);
}

}  // namespace

PositionSet PositionSet::All(Extent extent) {
  PositionSet set;
  if (extent.empty()) return set;
  for (uint64_t i = extent.begin / kWordPositions; i * kWordPositions < extent.end; ++i) {
    set.Add(PositionWord{i, WordMask(i, extent)});
  }
  return set;
}

std::optional<PositionSet> PositionSet::FromWords(std::span<const PositionWord> words,
                                                  Extent extent) {
  PositionSet set;
  uint64_t least = extent.begin / kWordPositions;
  for (const PositionWord& word : words) {
    if (extent.empty() || word.index < least || word.index > (extent.end - 1) / kWordPositions ||
        word.bits == 0 || (word.bits & ~WordMask(word.index, extent)) != 0) {
      return std::nullopt;
    }
    set.Add(word);
    least = word.index + 1;
  }
  return set;
}

void PositionSet::Add(const PositionSet& more) {
  for (const PositionWord word : WordWalk(more)) Add(word);
}

void PositionSet::ExtendTo(uint64_t index) {
  // A gap stays as zeros if they take no more than a new stretch would.
  constexpr uint64_t kLongestKeptGap = sizeof(Stretch) / sizeof(uint64_t);
  if (words_.empty() || index - last_index_ > kLongestKeptGap + 1) {
    stretches_.push_back({index, words_.size()});
    words_.push_back(0);
  } else {
    for (uint64_t i = last_index_; i < index; ++i) words_.push_back(0);
  }
  last_index_ = index;
}

bool PositionSet::empty() const { return WordWalk(*this).done(); }

uint64_t PositionSet::Count(Extent extent) const {
  uint64_t count = 0;
  for (const PositionWord word : WordWalk(*this, extent)) count += std::popcount(word.bits);
  return count;
}

Extent PositionSet::Hull() const {
  if (empty()) return {};
  PositionWord last;
  for (const PositionWord word : WordWalk(*this)) last = word;
  return {*PositionWalk(*this), last.index * kWordPositions + std::bit_width(last.bits)};
}

std::vector<PositionWord> PositionSet::Words(Extent extent) const {
  std::vector<PositionWord> words;
  for (const PositionWord word : WordWalk(*this, extent)) words.push_back(word);
  return words;
}

void PositionSet::ShrinkToFit() {
  words_.shrink_to_fit();
  stretches_.shrink_to_fit();
}

PositionSet CommonPositions(const PositionSet& one, const PositionSet& other) {
  PositionSet common;
  WordWalk twin(other);
  for (const PositionWord word : WordWalk(one)) {
    while (!twin.done() && (*twin).index < word.index) ++twin;
    const uint64_t bits = (*twin).index == word.index ? word.bits & (*twin).bits : 0;
    if (bits != 0) common.Add(PositionWord{word.index, bits});
  }
  return common;
}

WordWalk::WordWalk(const PositionSet& set, Extent extent) : set_(&set), extent_(extent) {
  if (extent.empty()) return;
  const uint64_t index = extent.begin / kWordPositions;
  const auto next =
      std::ranges::upper_bound(set.stretches_, index, {}, &PositionSet::Stretch::index);
  if (next != set.stretches_.begin()) {
    stretch_ = next - set.stretches_.begin() - 1;
    const PositionSet::Stretch& stretch = set.stretches_[stretch_];
    const size_t end = next == set.stretches_.end() ? set.words_.size() : next->first;
    at_ = std::min(end, stretch.first + (index - stretch.index));
  }
  Seek();
}

void WordWalk::Seek() {
  const std::vector<PositionSet::Stretch>& stretches = set_->stretches_;
  for (; at_ < set_->words_.size(); ++at_) {
    if (stretch_ + 1 < stretches.size() && stretches[stretch_ + 1].first == at_) ++stretch_;
    const uint64_t index = stretches[stretch_].index + (at_ - stretches[stretch_].first);
    if (index * kWordPositions >= extent_.end) break;
    word_ = {index, set_->words_[at_] & WordMask(index, extent_)};
    if (word_.bits != 0) return;
  }
  word_ = {};
}

}  // namespace mpcmatch
