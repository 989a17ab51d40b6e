// Decomposable polynomial hashes (Hajiaghayi et al., appendix A).
//
// A string is a polynomial, evaluated modulo the prime 2^61 - 1 at three random points. Two
// different strings of at most m bytes agree at one point with probability below m / 2^61, and so
// at all three below 2^-93 for m = 2^30. A job may therefore make 2^53 comparisons before its
// chance of any false match reaches 2^-40.
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "common/kernels/position_set.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// The default is the hash of the empty string. It may travel in messages: any bits are harmless.
struct Hash {
  static constexpr size_t kLanes = 3;

  friend auto operator<=>(const Hash&, const Hash&) = default;
  template <typename State>
  friend State AbslHashValue(State state, const Hash& hash) {
    return State::combine(std::move(state), hash.lanes[0]);
  }

  std::array<uint64_t, kLanes> lanes{};
};

// The hash function of one job. Text is folded as it is hashed, so it hashes like the literals that
// accept it. Thread-safe, and about 60 KiB: make one for each worker, with Subquery::Shared.
class Hasher {
 public:
  Hasher(const std::array<uint64_t, 4>& seed, const Alphabet& alphabet);

  Hash Of(std::string_view text) const;
  // REQUIRES: all are literals.
  Hash Of(std::span<const Element> literals) const;

  // These take constant time.
  Hash Concat(const Hash& left, const Hash& right, uint64_t right_size) const;
  // The hash of the last `suffix_size` bytes of `whole`, given that of the `prefix` before them.
  Hash Suffix(const Hash& whole, const Hash& prefix, uint64_t suffix_size) const;

 private:
  friend class RollingHash;

  // Bytes that are summed between two reductions.
  static constexpr size_t kStride = 128;

  // The hash of a string followed by `size` zero coefficients.
  Hash Shift(Hash hash, uint64_t size) const;
  template <typename Range, typename Coefficient>
  Hash Evaluate(const Range& range, Coefficient coefficient) const;

  // One more than the folded byte, so that strings of different lengths differ as polynomials.
  std::array<uint16_t, 256> coefficients_;
  // powers_[d][k] holds the points to the power k * 256^d.
  std::array<std::array<Hash, 256>, 8> powers_;
};

// The hash of any part of a text in constant time. `hasher` and `text` outlive it.
class PrefixHashes {
 public:
  // Keeps the hash of every `step`-th prefix, in sizeof(Hash) / step bytes for each byte of text,
  // and hashes fewer than `step` bytes to get any other.
  PrefixHashes(const Hasher& hasher, std::string_view text, size_t step);

  // REQUIRES: begin <= end <= text.size().
  Hash Prefix(size_t end) const;
  Hash Of(size_t begin, size_t end) const;

 private:
  const Hasher& hasher_;
  std::string_view text_;
  size_t step_;
  std::vector<Hash> prefixes_;
};

// Moves a substring of one size along a text. Thread-safe.
class RollingHash {
 public:
  RollingHash(const Hasher& hasher, uint64_t substring_size);

  // Rolls `substring` once for each pair of bytes and returns it. If it equals `wanted` after pair
  // i, adds `first + i` to `starts`. REQUIRES: leaving.size() == entering.size().
  Hash Find(Hash substring, std::string_view leaving, std::string_view entering, const Hash& wanted,
            size_t first, PositionSet& starts) const;

 private:
  Hash points_;
  std::array<uint16_t, 256> coefficients_;
  std::array<Hash, 256> removals_;  // What to add when a byte leaves.
};

}  // namespace mpcmatch
