#include "common/kernels/star/gram_filter.h"

#include <algorithm>
#include <array>
#include <cstring>

namespace mpcmatch {
namespace {

constexpr std::array<size_t, 8> kGramSizes = {1, 2, 3, 4, 6, 8, 12, kMaxGramSize};

// Hashes the first `size` of kMaxGramSize readable bytes.
class GramHasher {
 public:
  explicit GramHasher(size_t size) : salt_(0x9e3779b97f4a7c15 * size) {
    std::memset(masks_.data(), 0xff, size);
  }

  uint64_t operator()(const char* bytes) const {
    std::array<uint64_t, 2> words;
    std::memcpy(words.data(), bytes, sizeof words);
    const __uint128_t product = static_cast<__uint128_t>((words[0] & masks_[0]) ^ salt_) *
                                ((words[1] & masks_[1]) ^ 0xd6e8feb86659fd93);
    return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
  }

 private:
  uint64_t salt_;
  std::array<uint64_t, 2> masks_{};
};

}  // namespace

size_t GramSize(uint64_t available) {
  return *std::prev(std::ranges::upper_bound(kGramSizes, available));
}

uint64_t HashGram(std::string_view gram) {
  std::array<char, kMaxGramSize> padded{};
  std::ranges::copy(gram, padded.begin());
  return GramHasher(gram.size())(padded.data());
}

void GramFilter::Scan(const Alphabet& alphabet, std::string_view text, size_t from, size_t limit,
                      std::vector<size_t>& out) const {
  constexpr size_t kChunk = 4096;  // Stays in the first cache while each size reads it.
  std::array<char, kChunk + kMaxGramSize> folded{};
  std::array<uint16_t, kChunk> passed;
  const uint8_t* const bits = bits_.data();
  const uint64_t bytes = bits_.size();
  for (; from < limit; from += kChunk) {
    const size_t starts = std::min(kChunk, limit - from);
    const std::string_view chunk = text.substr(from, starts + kMaxGramSize);
    if (alphabet.folds()) {
      std::ranges::transform(chunk, folded.begin(), [&](char byte) { return alphabet.Fold(byte); });
    } else {
      std::ranges::copy(chunk, folded.begin());
    }
    const size_t first = out.size();
    for (const size_t size : kGramSizes) {
      if ((sizes_ >> size & 1) == 0) continue;
      // Every start is written down and only those that pass are kept, which takes no branch.
      const GramHasher hasher(size);
      size_t count = 0;
      for (size_t i = 0; i < starts; ++i) {
        const uint64_t bit = BitOf(hasher(&folded[i]), bytes);
        passed[count] = i;
        count += bits[bit / 8] >> (bit % 8) & 1;
      }
      const size_t middle = out.size();
      out.resize(middle + count);
      for (size_t i = 0; i < count; ++i) out[middle + i] = from + passed[i];
      std::inplace_merge(out.begin() + first, out.begin() + middle, out.end());
    }
  }
}

}  // namespace mpcmatch
