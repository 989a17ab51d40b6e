// Turns matching into correlation.
//
// A *channel* maps text bytes and pattern symbols to complex numbers. The *score* of a start is the
// real part of the sum over j of OfByte(text[start + j]) * conj(OfSymbol(pattern[j])), and a piece
// matches exactly where its score passes the threshold in every channel.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "common/kernels/fourier/fourier.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// In a transform of up to this many points, rounding moves a score by less than half of its
// distance from the threshold. docs/algorithms/long-patterns.md derives that.
inline constexpr uint64_t kMaxExactWindow = uint64_t{1} << 30;

// One way to miss a set: a text byte among `bytes` meets a set that rejects them all.
struct SetMiss {
  ByteSet bytes;
  std::optional<Symbol> set;  // Only this set, rather than any.
};

class Channel {
 public:
  // Checks the literals. Folded bytes lie on the unit circle, so a literal scores 1 against its own
  // byte and at most cos(2 pi / 256) against any other. Other symbols are 0.
  explicit Channel(const Alphabet& alphabet);

  // Counts one or two kinds of miss, as the real and the imaginary part. Each miss of a symbol
  // from `first` on scores -1.
  Channel(const Alphabet& alphabet, std::span<const SetMiss> misses, Symbol first);

  Complex OfByte(uint8_t byte) const { return of_byte_[byte]; }
  // REQUIRES: `symbol` is one of the alphabet's.
  Complex OfSymbol(Symbol symbol) const;

  // Halfway between the score of a match and the best score of any other start, for a pattern with
  // that many `literals`.
  double Threshold(uint64_t literals) const;

 private:
  double Penalty(size_t part, Symbol symbol) const;

  const Alphabet& alphabet_;
  std::span<const SetMiss> misses_;
  Symbol first_ = 0;
  std::array<uint8_t, 2> samples_{};  // A byte of each miss.
  std::array<Complex, 256> of_byte_{};
};

// The channels for a piece: one for its literals, and one for every two of its different sets or
// for every two groups of bytes that those sets tell apart, whichever takes fewer. So at most 129.
class Channels {
 public:
  // `alphabet` outlives this, which outlives its channels.
  Channels(const Alphabet& alphabet, std::span<const Symbol> sets);

  // Takes literals as sets of one, so that the scores of a start in all channels add up to minus
  // the number of elements that fail there. `symbols` are all of the piece's.
  static Channels CountingMisses(const Alphabet& alphabet, std::span<const Symbol> symbols);

  size_t size() const { return for_literals_ + (misses_.size() + 1) / 2; }
  // Whether the first channel is one for literals, whose threshold depends on their number.
  bool has_literals() const { return for_literals_ > 0; }
  Channel operator[](size_t index) const;

 private:
  const Alphabet& alphabet_;
  std::vector<SetMiss> misses_;
  size_t for_literals_ = 1;  // Channels.
};

// The different symbols among `elements` from `first` on, rising, but not `?`.
std::vector<Symbol> SymbolsAmong(std::span<const Element> elements, const Alphabet& alphabet,
                                 Symbol first);

uint64_t CountLiterals(std::span<const Element> elements);

}  // namespace mpcmatch
