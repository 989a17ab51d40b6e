#include "common/kernels/dictionary/key_filter.h"

#include <bit>

namespace mpcmatch {
namespace {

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

absl::StatusOr<KeyFilter> KeyFilter::Allocate(KeyShape shape, size_t keys, const Alphabet& alphabet,
                                              MemoryBudget& memory) {
  const uint8_t mask = UnfoldedBits(alphabet);
  KeyFilter filter{shape, GramHash(shape.gram_size(), mask), KeyHash(shape.size, mask)};
  MPC_ASSIGN_OR_RETURN(filter.grams, WordBloom::Allocate(keys * shape.stride, memory));
  MPC_ASSIGN_OR_RETURN(filter.keys, WordBloom::Allocate(keys, memory));
  return filter;
}

uint32_t KeyFilter::Add(std::span<const Element> key) {
  std::array<uint8_t, kMaxKeySize> bytes{};
  std::ranges::transform(key, bytes.begin(), &Element::symbol);
  for (size_t i = 0; i < shape.stride; ++i) grams.Add(gram_hash.Of(&bytes[i], gram_hash.words));
  const uint32_t hash = key_hash.Of(bytes.data(), key_hash.words);
  keys.Add(hash);
  return hash;
}

}  // namespace mpcmatch
