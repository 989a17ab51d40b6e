// The prefilter of `star-graph`: finds the positions at which one of many pieces may start.
//
// A piece's *gram* is its first bytes, up to 16, and the filter is a Bloom filter with one bit for
// each gram. For `abc*wxyz`, every position is hashed with three bytes and with four. Unlike a
// Dictionary it is small and of fixed size, so machines that each know only some of the pieces can
// put it together and send it to all.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "common/pattern/pattern.h"

namespace mpcmatch {

inline constexpr size_t kMaxGramSize = 16;

// The size of the gram to take from `available` bytes. Sizes are few, since each costs a probe at
// every position. REQUIRES: available > 0.
size_t GramSize(uint64_t available);

// REQUIRES: `gram` is folded, and 1 to kMaxGramSize bytes long.
uint64_t HashGram(std::string_view gram);

// A bit for the hash of each gram. It passes every gram that was added, and a few others.
class GramFilter {
 public:
  // With this many bytes for each gram, one position in 256 passes by chance.
  static constexpr uint64_t kBytesPerGram = 32;

  // REQUIRES: bytes > 0.
  explicit GramFilter(uint64_t bytes) : bits_(bytes) {}

  static uint64_t BitOf(uint64_t hash, uint64_t bytes) {
    return static_cast<__uint128_t>(hash) * (bytes * 8) >> 64;
  }

  void AddSize(size_t size) { sizes_ |= 1U << size; }
  void AddBit(uint64_t bit) { bits_[bit / 8] |= 1U << (bit % 8); }
  std::vector<uint8_t>& bits() { return bits_; }

  // Appends the starts in [from, limit) of the grams of `text` that pass. They never fall.
  void Scan(const Alphabet& alphabet, std::string_view text, size_t from, size_t limit,
            std::vector<size_t>& out) const;

 private:
  std::vector<uint8_t> bits_;
  uint32_t sizes_ = 0;  // A bit for each.
};

}  // namespace mpcmatch
