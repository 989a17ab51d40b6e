// The prefilter for many entries: finds the positions where one of their *keys* may stand. A key is
// a stretch of an entry's literals, and all keys of a group are equally long.
//
// Testing every position would be slow, so the filter samples q-grams, as Wu and Manber's does. If
// keys have q + s - 1 bytes, then each occurrence of one holds a whole q-gram that starts at a
// multiple of the stride s. With the key `wildcard`, q = 5 and s = 4, every fourth position is
// tested for `wildc`, `ildca`, `ldcar` and `dcard`. Where one passes, the s positions at which the
// key could start are tested for whole keys. Both tests are Bloom filters, so they pass some wrong
// positions, and never miss a right one.
//
// Often there is a cheaper first test. Words use few of the 256 bytes, and in source code or prose
// only a few positions in a hundred begin a row of eight letters. Where such *runs* of the keys'
// bytes are that rare, the filter finds them with byte shuffles, and tests only them for keys.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include <absl/functional/function_ref.h>

#include "common/kernels/dictionary/table.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// Sixteen bases are about as rare as a position in a genome, and at a stride of 8 the filter keeps
// up with memory. A key has room for both, and for the whole of a usual k-mer.
inline constexpr size_t kMaxKeyGramSize = 16;
inline constexpr size_t kMaxKeyStride = 8;
inline constexpr size_t kMaxKeySize = 32;

// The filter takes so many positions at a time, whose candidates fit the first-level cache,
inline constexpr size_t kMaxFilterPositions = 4096;
// and may read this far past the last: a vector of the widest samples, and a key.
inline constexpr size_t kFilterOverread = 16 * kMaxKeyStride + kMaxKeyStride + kMaxKeySize;

struct KeyShape {
  size_t gram_size() const { return std::min(size + 1 - stride, kMaxKeyGramSize); }

  size_t size = 0;    // May be zero, and then every position passes.
  size_t stride = 1;  // A power of two.
};

// A Bloom filter of 32-bit hashes. Each has two bits in one word, so that a test is one load.
class WordBloom {
 public:
  // Odd, with well-mixed bits. The product's top ten bits name the two.
  static constexpr uint32_t kBitsFactor = 0x85EBCA6B;

  static absl::StatusOr<WordBloom> Allocate(size_t hashes, MemoryBudget& memory);

  void Add(std::span<const uint32_t> hashes);
  const uint32_t* words() const { return words_.data(); }
  int shift() const { return shift_; }  // From a hash to its word.

 private:
  Table<uint32_t> words_;
  int shift_ = 0;
};

// Hashes a gram or a key, a word at a time. It sees only the bits of each byte that folding never
// changes, so text need not be folded first.
template <typename Word, size_t kMaxSize>
struct MaskedHash {
  // The golden ratio, for which the top bits of a product are mixed best.
  static constexpr Word kFactor = 0x9E3779B97F4A7C15 >> (64 - 8 * sizeof(Word)) | 1;
  static constexpr int kHalf = 4 * sizeof(Word);

  MaskedHash() = default;
  MaskedHash(size_t size, uint8_t byte_mask)
      : words(std::max<size_t>(1, (size + sizeof(Word) - 1) / sizeof(Word))) {
    std::memset(masks.data(), byte_mask, size);
  }

  // Reads whole words. `count` is `words`, which a caller may know as a constant.
  uint32_t Of(const uint8_t* bytes, size_t count) const {
    Word hash = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; ++i) {
      Word word;
      std::memcpy(&word, bytes + i * sizeof word, sizeof word);
      hash = (hash ^ hash >> kHalf ^ (word & masks[i])) * kFactor;
    }
    return hash >> (8 * sizeof(Word) - 32);
  }

  size_t words = 0;
  std::array<Word, kMaxSize / sizeof(Word)> masks{};
};

using GramHash = MaskedHash<uint32_t, kMaxKeyGramSize>;
using KeyHash = MaskedHash<uint64_t, kMaxKeySize>;

// A set of bytes, or a few more, as two tables for shuffles: a byte is in it if the entries for its
// two nibbles share a bit.
struct NibbleSet {
  void Add(uint8_t byte);

  alignas(16) std::array<uint8_t, 16> low{};
  alignas(16) std::array<uint8_t, 16> high{};
};

struct KeyFilter {
  // Gives the key of each index: shape.size literals.
  using KeyAt = absl::FunctionRef<std::span<const Element>(size_t)>;

  // The filter for as many keys as there are `hashes`, to which it writes the hash of each.
  static absl::StatusOr<KeyFilter> Build(KeyShape shape, KeyAt key_at, std::span<uint32_t> hashes,
                                         const Alphabet& alphabet, MemoryBudget& memory);

  KeyShape shape;
  GramHash gram_hash;
  KeyHash key_hash;
  WordBloom grams;
  WordBloom keys;
  NibbleSet key_bytes;  // Those that some key accepts somewhere.
};

struct KeyCandidate {
  uint32_t position;
  uint32_t hash;  // Of the key that would stand there.
};

using CandidateRoom = std::array<KeyCandidate, kMaxFilterPositions>;

// The candidates among the positions [0, count) of `text`, in no order. They lie in `room`.
// REQUIRES: count <= kMaxFilterPositions, and `text` has count + kFilterOverread bytes.
std::span<KeyCandidate> FindKeyCandidates(const KeyFilter& filter, const uint8_t* text,
                                          size_t count, CandidateRoom& room);

}  // namespace mpcmatch
