// Finds where any of many rows of codes may lie in a packed text, in one pass.
//
// It looks only at every eighth position, where the planes have a whole byte, and takes the *gram*
// of codes that begins there. A row that is seven codes longer than a gram covers one such gram
// wherever it lies, so a table holds the first eight grams of each row.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "common/kernels/dictionary/dictionary.h"
#include "common/kernels/packed/code_filter.h"

namespace mpcmatch {

// Immutable and thread-safe.
class GramSieve {
 public:
  static constexpr size_t kStride = 8;
  static constexpr size_t kShortestRow = 10 + kStride - 1;
  static constexpr size_t kLongestRow = 16 + kStride - 1;
  // About what the tables take.
  static constexpr size_t kBytesPerRow = 80 * kStride;

  // Neighbouring codes that every occurrence of an entry has.
  struct Row {
    uint32_t entry = 0;
    uint32_t offset = 0;  // From the start of the entry.
    uint32_t size = 0;    // From kShortestRow to kLongestRow.
    uint32_t low = 0;     // As in the planes.
    uint32_t high = 0;
  };

  // REQUIRES: there is a row.
  explicit GramSieve(std::vector<Row> rows);

  // Appends, in any order, each entry whose row is there if it begins at one of `starts`. Returns
  // false, and may stop, once it has tried more than `most` rows. REQUIRES: there is a start.
  bool Find(const PackedText& text, Extent starts, size_t most,
            std::vector<DictionaryHit>& out) const;

 private:
  struct Posting {
    uint32_t hash;
    uint32_t row : 29;
    uint32_t shift : 3;  // Of the gram in the row.
  };

  // The postings that may have this hash.
  std::span<const Posting> BucketOf(uint32_t hash) const;

  const std::vector<Row> rows_;
  uint32_t furthest_offset_ = 0;
  CodeFilter filter_;
  std::vector<Posting> postings_;      // By hash. Those of one word of the filter are a bucket.
  std::vector<uint32_t> bucket_ends_;  // After a zero.
};

}  // namespace mpcmatch
