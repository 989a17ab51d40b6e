#include "common/kernels/fingerprints.h"

#include <algorithm>

namespace mpcmatch {
namespace {

using WideLane = __uint128_t;

constexpr uint64_t kHashPrime = (uint64_t{1} << 61) - 1;

// The residue of a `value` below 2^61 * (2^61 - 1). Any other gives some number without a fault.
uint64_t ReduceLane(WideLane value) {
  const uint64_t sum =
      (static_cast<uint64_t>(value) & kHashPrime) + static_cast<uint64_t>(value >> 61);
  return std::min(sum, sum - kHashPrime);
}

// a * b + c in every lane.
inline Hash MultiplyAdd(const Hash& a, const Hash& b, const Hash& c) {
  const auto lane = [&](size_t i) {
    return ReduceLane(WideLane{a.lanes[i]} * b.lanes[i] + c.lanes[i]);
  };
  return {{lane(0), lane(1), lane(2)}};
}

constexpr Hash InEveryLane(uint64_t value) { return {{value, value, value}}; }

constexpr Hash kPlusOne = InEveryLane(1);
constexpr Hash kMinusOne = InEveryLane(kHashPrime - 1);

}  // namespace

Hasher::Hasher(const std::array<uint64_t, 4>& seed, const Alphabet& alphabet) {
  for (int byte = 0; byte < 256; ++byte) coefficients_[byte] = alphabet.Fold(byte) + 1;
  Hash step = {{seed[0] % kHashPrime, seed[1] % kHashPrime, seed[2] % kHashPrime}};
  for (std::array<Hash, 256>& powers : powers_) {
    powers[0] = kPlusOne;
    for (size_t k = 1; k < powers.size(); ++k) powers[k] = MultiplyAdd(powers[k - 1], step, {});
    step = MultiplyAdd(powers.back(), step, {});
  }
}

template <typename Range, typename Coefficient>
Hash Hasher::Evaluate(const Range& range, Coefficient coefficient) const {
  Hash hash;
  for (size_t first = 0; first < range.size(); first += kStride) {
    const size_t size = std::min(kStride, range.size() - first);
    std::array<WideLane, Hash::kLanes> sums{};
    for (size_t i = 0; i < size; ++i) {
      const WideLane value = coefficient(range[first + i]);
      const Hash& power = powers_[0][size - 1 - i];
      sums[0] += value * power.lanes[0];
      sums[1] += value * power.lanes[1];
      sums[2] += value * power.lanes[2];
    }
    const Hash part = {{ReduceLane(sums[0]), ReduceLane(sums[1]), ReduceLane(sums[2])}};
    hash = MultiplyAdd(hash, powers_[0][size], part);
  }
  return hash;
}

Hash Hasher::Of(std::string_view text) const {
  return Evaluate(text, [this](uint8_t byte) -> uint64_t { return coefficients_[byte]; });
}

Hash Hasher::Of(std::span<const Element> literals) const {
  return Evaluate(literals, [](Element literal) { return uint64_t{literal.symbol()} + 1; });
}

Hash Hasher::Shift(Hash hash, uint64_t size) const {
  for (size_t digit = 0; size != 0; ++digit, size >>= 8) {
    if (size % 256 != 0) hash = MultiplyAdd(hash, powers_[digit][size % 256], {});
  }
  return hash;
}

Hash Hasher::Concat(const Hash& left, const Hash& right, uint64_t right_size) const {
  return MultiplyAdd(Shift(left, right_size), kPlusOne, right);
}

Hash Hasher::Suffix(const Hash& whole, const Hash& prefix, uint64_t suffix_size) const {
  return MultiplyAdd(Shift(prefix, suffix_size), kMinusOne, whole);
}

PrefixHashes::PrefixHashes(const Hasher& hasher, std::string_view text, size_t step)
    : hasher_(hasher), text_(text), step_(step), prefixes_(text.size() / step + 1) {
  for (size_t i = 1; i < prefixes_.size(); ++i) {
    const std::string_view part = text.substr((i - 1) * step, step);
    prefixes_[i] = hasher.Concat(prefixes_[i - 1], hasher.Of(part), step);
  }
}

Hash PrefixHashes::Prefix(size_t end) const {
  const Hash& kept = prefixes_[end / step_];
  const size_t rest = end % step_;
  return rest == 0 ? kept : hasher_.Concat(kept, hasher_.Of(text_.substr(end - rest, rest)), rest);
}

Hash PrefixHashes::Of(size_t begin, size_t end) const {
  return hasher_.Suffix(Prefix(end), Prefix(begin), end - begin);
}

RollingHash::RollingHash(const Hasher& hasher, uint64_t substring_size)
    : points_(hasher.powers_[0][1]), coefficients_(hasher.coefficients_) {
  const Hash removal = hasher.Shift(kMinusOne, substring_size);
  for (int byte = 0; byte < 256; ++byte) {
    removals_[byte] = MultiplyAdd(removal, InEveryLane(coefficients_[byte]), {});
  }
}

Hash RollingHash::Find(Hash substring, std::string_view leaving, std::string_view entering,
                       const Hash& wanted, size_t first, PositionSet& starts) const {
  // Named lanes stay in registers.
  auto [a, b, c] = substring.lanes;
  for (size_t i = 0; i < leaving.size(); ++i) {
    const Hash& removal = removals_[static_cast<uint8_t>(leaving[i])];
    const uint64_t added = coefficients_[static_cast<uint8_t>(entering[i])];
    a = ReduceLane(WideLane{a} * points_.lanes[0] + (removal.lanes[0] + added));
    b = ReduceLane(WideLane{b} * points_.lanes[1] + (removal.lanes[1] + added));
    c = ReduceLane(WideLane{c} * points_.lanes[2] + (removal.lanes[2] + added));
    if (a == wanted.lanes[0] && b == wanted.lanes[1] && c == wanted.lanes[2]) starts.Add(first + i);
  }
  return {{a, b, c}};
}

}  // namespace mpcmatch
