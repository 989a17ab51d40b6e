// The vector loop of a GramSieve.
#pragma once

#include <cstdint>
#include <vector>

#include "common/block/packed_text.h"
#include "common/kernels/extent.h"

namespace mpcmatch {

// A set of grams of up to 16 codes, as one bit for each hash. It may seem to have others too.
struct CodeFilter {
  static constexpr uint32_t kHashFactor = 0x9E3779B1;

  // `low` and `high` are as in the planes.
  uint32_t HashOf(uint32_t low, uint32_t high) const {
    return (((low & UINT16_MAX) | high << 16) & gram_mask) * kHashFactor;
  }
  uint32_t BitOf(uint32_t hash) const { return hash >> hash_shift; }

  uint32_t gram_mask = 0;  // The bits of both planes that count.
  int hash_shift = 0;
  std::vector<uint32_t> words;
};

// Appends, in any order, those of `bytes` of the planes at which a gram of the filter may begin.
void FilterGrams(const PackedText& text, const CodeFilter& filter, Extent bytes,
                 std::vector<uint32_t>& out);

}  // namespace mpcmatch
