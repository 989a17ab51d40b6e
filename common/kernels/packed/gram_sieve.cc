#include "common/kernels/packed/gram_sieve.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace mpcmatch {
namespace {

// Then one gram in 128 passes by chance, or fewer.
constexpr size_t kWordsPerPosting = 4;
// So many fit the first-level cache, and make the filter of a short list sharper.
constexpr size_t kFewestWords = 4096;

bool HasRow(const PackedText& text, size_t position, const GramSieve::Row& row) {
  const uint64_t differences = (PackedText::BitsAt(text.low, position) ^ row.low) |
                               (PackedText::BitsAt(text.high, position) ^ row.high);
  return differences << (64 - row.size) == 0;
}

}  // namespace

GramSieve::GramSieve(std::vector<Row> rows) : rows_(std::move(rows)) {
  furthest_offset_ = std::ranges::max(rows_, {}, &Row::offset).offset;
  const size_t gram_size = std::ranges::min(rows_, {}, &Row::size).size - (kStride - 1);
  filter_.gram_mask = ((1U << gram_size) - 1) * 0x10001;
  for (uint32_t row = 0; row < rows_.size(); ++row) {
    for (uint32_t shift = 0; shift < kStride; ++shift) {
      postings_.push_back(
          {filter_.HashOf(rows_[row].low >> shift, rows_[row].high >> shift), row, shift});
    }
  }
  std::ranges::sort(postings_, {}, &Posting::hash);

  filter_.words.resize(std::bit_ceil(std::max(kWordsPerPosting * postings_.size(), kFewestWords)));
  filter_.hash_shift = 32 - std::countr_zero(32 * filter_.words.size());
  bucket_ends_.resize(filter_.words.size() + 1);
  for (const Posting& posting : postings_) {
    const uint32_t bit = filter_.BitOf(posting.hash);
    filter_.words[bit / 32] |= 1U << bit % 32;
    ++bucket_ends_[bit / 32 + 1];
  }
  std::partial_sum(bucket_ends_.begin(), bucket_ends_.end(), bucket_ends_.begin());
}

std::span<const GramSieve::Posting> GramSieve::BucketOf(uint32_t hash) const {
  const uint32_t* const ends = &bucket_ends_[filter_.BitOf(hash) / 32];
  return std::span(postings_).subspan(ends[0], ends[1] - ends[0]);
}

bool GramSieve::Find(const PackedText& text, Extent starts, size_t most,
                     std::vector<DictionaryHit>& out) const {
  thread_local std::vector<uint32_t> passed;
  passed.clear();
  // A row is found at the first whole byte from its beginning on.
  const size_t last_byte = (starts.end - 1 + furthest_offset_ + kStride - 1) / kStride;
  FilterGrams(text, filter_, {starts.begin / kStride, std::min(last_byte + 1, text.size / kStride)},
              passed);
  size_t tried = 0;
  for (const size_t byte : passed) {
    const uint32_t hash = filter_.HashOf(PackedText::BitsAt(text.low, kStride * byte),
                                         PackedText::BitsAt(text.high, kStride * byte));
    for (const Posting& posting : BucketOf(hash)) {
      if (posting.hash != hash) continue;
      if (++tried > most) return false;
      const Row& row = rows_[posting.row];
      const size_t position = kStride * byte - posting.shift;
      const size_t start = position - row.offset;  // Huge if it would be negative.
      if (start >= starts.begin && start < starts.end && HasRow(text, position, row)) {
        out.push_back({static_cast<uint32_t>(start), row.entry});
      }
    }
  }
  return true;
}

}  // namespace mpcmatch
