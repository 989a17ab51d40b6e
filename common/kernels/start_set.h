#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace mpcmatch {

// Some of the starts 0 to size() - 1, at a bit each. It takes no memory until one is added.
// Ranges are half-open and may reach past size().
class StartSet {
 public:
  explicit StartSet(size_t size = 0) : size_(size) {}

  // The most that a set of `size` starts takes.
  static size_t MemoryFor(size_t size) { return (size + 63) / 64 * sizeof(uint64_t); }

  size_t size() const { return size_; }
  size_t memory() const { return words_.size() * sizeof(uint64_t); }

  // REQUIRES: start < size().
  void Add(size_t start) {
    if (words_.empty()) words_.resize((size_ + 63) / 64);
    words_[start / 64] |= uint64_t{1} << (start % 64);
  }
  void Remove(size_t start) {
    if (!words_.empty()) words_[start / 64] &= ~(uint64_t{1} << (start % 64));
  }

  size_t Count(size_t begin, size_t end) const {
    size_t count = 0;
    ForEachWord(begin, end, [&](size_t /*base*/, uint64_t word) { count += std::popcount(word); });
    return count;
  }

  // Calls `visit(start)` in rising order. It may remove the start that it is given.
  template <typename Visit>
  void ForEach(size_t begin, size_t end, Visit visit) const {
    ForEachWord(begin, end, [&](size_t base, uint64_t word) {
      for (; word != 0; word &= word - 1) visit(base + std::countr_zero(word));
    });
  }

 private:
  template <typename Visit>
  void ForEachWord(size_t begin, size_t end, Visit visit) const {
    end = std::min(end, words_.size() * 64);
    for (size_t base = begin / 64 * 64; base < end; base += 64) {
      uint64_t word = words_[base / 64];
      if (base < begin) word &= ~uint64_t{0} << (begin - base);
      if (end - base < 64) word &= ~(~uint64_t{0} << (end - base));
      if (word != 0) visit(base, word);
    }
  }

  size_t size_;
  std::vector<uint64_t> words_;
};

}  // namespace mpcmatch
