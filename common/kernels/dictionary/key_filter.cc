#include "common/kernels/dictionary/key_filter.h"

#include <bit>

namespace mpcmatch {
namespace {

// Enough for their cache misses to overlap.
constexpr size_t kKeysAddedTogether = 16;

// The bits in which no byte differs from what it folds to.
uint8_t UnfoldedBits(const Alphabet& alphabet) {
  uint8_t changed = 0;
  for (int byte = 0; byte < 256; ++byte) changed |= byte ^ alphabet.Fold(byte);
  return ~changed;
}

}  // namespace

absl::StatusOr<WordBloom> WordBloom::Allocate(size_t hashes, MemoryBudget& memory) {
  // With four words for each hash, 0.1% of others pass; with one, 0.8%; with half a word, 2.3%. A
  // filter takes the lower rates only while it fits half of the first or second level of cache.
  constexpr size_t kFirstLevelWords = 4096;
  constexpr size_t kSecondLevelWords = size_t{64} * 1024;
  const size_t words = std::bit_ceil(std::max({size_t{64}, std::min(4 * hashes, kFirstLevelWords),
                                               std::min(hashes, kSecondLevelWords), hashes / 2}));
  WordBloom bloom;
  MPC_ASSIGN_OR_RETURN(bloom.words_, Table<uint32_t>::Allocate(words, memory));
  bloom.shift_ = 32 - std::countr_zero(words);
  return bloom;
}

void WordBloom::Add(std::span<const uint32_t> hashes) {
  for (const uint32_t hash : hashes) __builtin_prefetch(&words_[hash >> shift_]);
  for (const uint32_t hash : hashes) {
    const uint32_t bits = hash * kBitsFactor;
    words_[hash >> shift_] |= 1U << (bits >> 27) | 1U << (bits >> 22 & 31);
  }
}

// The first eight high nibbles each get a bit of their own, and later ones share them.
void NibbleSet::Add(uint8_t byte) {
  uint8_t& bit = high[byte / 16];
  if (bit == 0) bit = 1 << (16 - std::ranges::count(high, 0)) % 8;
  low[byte % 16] |= bit;
}

absl::StatusOr<KeyFilter> KeyFilter::Build(KeyShape shape, KeyAt key_at, std::span<uint32_t> hashes,
                                           const Alphabet& alphabet, MemoryBudget& memory) {
  const uint8_t mask = UnfoldedBits(alphabet);
  KeyFilter filter{shape, GramHash(shape.gram_size(), mask), KeyHash(shape.size, mask)};
  MPC_ASSIGN_OR_RETURN(filter.grams, WordBloom::Allocate(hashes.size() * shape.stride, memory));
  MPC_ASSIGN_OR_RETURN(filter.keys, WordBloom::Allocate(hashes.size(), memory));
  std::array<bool, 256> used{};
  for (size_t first = 0; first < hashes.size(); first += kKeysAddedTogether) {
    const std::span batch =
        hashes.subspan(first, std::min(kKeysAddedTogether, hashes.size() - first));
    std::array<std::array<uint8_t, kMaxKeySize>, kKeysAddedTogether> keys{};
    for (size_t i = 0; i < batch.size(); ++i) {
      uint8_t* byte = keys[i].data();
      for (const Element element : key_at(first + i)) used[*byte++ = element.symbol()] = true;
    }
    std::array<uint32_t, kKeysAddedTogether * kMaxKeyStride> grams;
    for (size_t i = 0; i < batch.size(); ++i) {
      batch[i] = filter.key_hash.Of(keys[i].data(), filter.key_hash.words);
      for (size_t j = 0; j < shape.stride; ++j) {
        grams[i * shape.stride + j] = filter.gram_hash.Of(&keys[i][j], filter.gram_hash.words);
      }
    }
    filter.keys.Add(batch);
    filter.grams.Add({grams.data(), batch.size() * shape.stride});
  }
  for (int byte = 0; byte < 256; ++byte) {
    if (used[alphabet.Fold(byte)]) filter.key_bytes.Add(byte);
  }
  return filter;
}

}  // namespace mpcmatch
