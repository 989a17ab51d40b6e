// A set of positions that is cheap whether it is dense or sparse: a bitmap without its long gaps.
// The set {3, 70, 1000000} keeps two *stretches* of the bitmap, one of two words and one of one.
//
// It takes at most a bit for each position from its first to its last, and at most 24 bytes for
// each word that is not zero, however far apart those lie. Both still grow with a periodic text;
// OffsetList is for the one user that cannot afford that.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <optional>
#include <span>
#include <vector>

#include "common/kernels/extent.h"

namespace mpcmatch {

inline constexpr uint64_t kWordPositions = 64;
inline constexpr Extent kEveryPosition = {0, UINT64_MAX};

// Bit b stands for position 64 * index + b. A set travels as those of its words that are not zero.
struct PositionWord {
  uint64_t index = 0;
  uint64_t bits = 0;
};

class PositionSet {
 public:
  static PositionSet All(Extent extent);
  // Nothing unless `words`, such as those of a message, rise, are not zero, and lie in `extent`.
  static std::optional<PositionSet> FromWords(std::span<const PositionWord> words, Extent extent);

  // The most that a set of positions below `limit` takes, with its room to grow.
  static uint64_t MemoryFor(uint64_t limit) {
    return 2 * ((limit / kWordPositions + 1) * sizeof(uint64_t) + sizeof(Stretch));
  }

  // REQUIRES: what is added lies above all that has been.
  void Add(uint64_t position) {
    Add(PositionWord{position / kWordPositions, uint64_t{1} << (position % kWordPositions)});
  }
  void Add(PositionWord word) {
    if (word.index != last_index_) ExtendTo(word.index);
    words_.back() |= word.bits;
  }
  void Add(const PositionSet& more);

  // Removes those in `extent` for which `doomed(position)` is true. Frees no memory.
  template <typename Doomed>
  void RemoveIf(Extent extent, Doomed doomed);

  bool empty() const;
  uint64_t Count(Extent extent = kEveryPosition) const;
  // From the first position to the last.
  Extent Hull() const;
  std::vector<PositionWord> Words(Extent extent = kEveryPosition) const;

  // The bytes in use. Until ShrinkToFit there may be as many again of room to grow.
  uint64_t memory() const {
    return words_.size() * sizeof(uint64_t) + stretches_.size() * sizeof(Stretch);
  }
  void ShrinkToFit();

 private:
  friend class WordWalk;

  // Consecutive words of the bitmap. They lie in words_ from `first` to that of the next stretch.
  struct Stretch {
    uint64_t index;
    size_t first;
  };

  // Makes word `index` the last.
  void ExtendTo(uint64_t index);

  std::vector<uint64_t> words_;
  std::vector<Stretch> stretches_;
  uint64_t last_index_ = UINT64_MAX;  // Of the last word, if there is one.
};

PositionSet CommonPositions(const PositionSet& one, const PositionSet& other);

// Walks the words of a set that are not zero once they are cut to `extent`, by hand or in a
// range-based `for`. The set must outlive it.
class WordWalk {
 public:
  explicit WordWalk(const PositionSet& set, Extent extent = kEveryPosition);

  bool done() const { return word_.bits == 0; }
  PositionWord operator*() const { return word_; }
  WordWalk& operator++() {
    ++at_;
    Seek();
    return *this;
  }

  WordWalk begin() const { return *this; }
  static std::default_sentinel_t end() { return {}; }
  bool operator==(std::default_sentinel_t /*end*/) const { return done(); }

 private:
  friend class PositionSet;

  // Moves on to the first word from at_ on that has a position to give.
  void Seek();

  const PositionSet* set_;
  Extent extent_;
  size_t stretch_ = 0;
  size_t at_ = 0;  // In the set's words_.
  PositionWord word_;
};

// Walks the positions of a set in `extent` likewise, by rising position.
class PositionWalk {
 public:
  explicit PositionWalk(const PositionSet& set, Extent extent = kEveryPosition)
      : words_(set, extent), rest_(*words_) {}

  bool done() const { return rest_.bits == 0; }
  uint64_t operator*() const { return rest_.index * kWordPositions + std::countr_zero(rest_.bits); }
  PositionWalk& operator++() {
    rest_.bits &= rest_.bits - 1;
    if (rest_.bits == 0) rest_ = *++words_;
    return *this;
  }

  PositionWalk begin() const { return *this; }
  static std::default_sentinel_t end() { return {}; }
  bool operator==(std::default_sentinel_t /*end*/) const { return done(); }

 private:
  WordWalk words_;
  PositionWord rest_;
};

template <typename Doomed>
void PositionSet::RemoveIf(Extent extent, Doomed doomed) {
  for (WordWalk walk(*this, extent); !walk.done(); ++walk) {
    const PositionWord word = *walk;
    for (uint64_t bits = word.bits; bits != 0; bits &= bits - 1) {
      const int bit = std::countr_zero(bits);
      if (doomed(word.index * kWordPositions + bit)) words_[walk.at_] ^= uint64_t{1} << bit;
    }
  }
}

}  // namespace mpcmatch
