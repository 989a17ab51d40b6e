// Probes: the few positions of a piece that the vector filter tests at every start.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/block/block.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// Enough to decide most short patterns outright, so that dense matches need no verification.
inline constexpr size_t kMaxProbes = 16;

// As many as have room in the vector registers, and the look-ups among them.
inline constexpr size_t kMaxHeldProbes = 8;
inline constexpr size_t kMaxHeldLookUps = 4;

// The bytes of a set, or those that `symbol` accepts, each once.
std::string MembersOf(const ByteSet& bytes);
std::string MembersOf(const Alphabet& alphabet, Symbol symbol);

// The bytes that equal `value` in the bits of `mask`. A byte, a letter in either case, a hex nibble
// and `?` are all of this form.
struct BitTest {
  // The strictest test that all `members` pass.
  static BitTest Around(std::string_view members);

  // The number of bytes that pass.
  size_t size() const;

  uint8_t mask = 0;
  uint8_t value = 0;
};

// Tests the byte at `offset` from a start. It never rejects a member of its set.
struct Probe {
  bool Rejects(uint8_t byte) const {
    return by_table ? (low[byte % 16] & high[byte / 16]) != 0 : ((byte ^ value) & mask & 0xFF) != 0;
  }

  // With `by_table`, a byte is rejected if the entries for its two nibbles share a bit.
  alignas(16) std::array<uint8_t, 16> low{};
  alignas(16) std::array<uint8_t, 16> high{};
  // For a held look-up: the member that has each low nibble, or a byte with another low nibble.
  alignas(16) std::array<uint8_t, 16> members{};
  // Without `by_table`, a BitTest, four times over: 32 bits fill a vector without a shuffle.
  uint32_t mask = 0;
  uint32_t value = 0;
  uint32_t offset = 0;
  bool by_table = false;
};

// The probe for a set of bytes, at the offset 0.
Probe ProbeFor(std::string_view members);

struct ProbeSet {
  std::vector<Probe> probes;
  // This many are tested at every start, and the others only near starts that pass them.
  size_t lead = 0;
  // The first of those are *held* in registers, and compare only the bits of one mask: first some
  // with their value, and then some with the member that the byte's low nibble looks up.
  size_t held_values = 0;
  size_t held_look_ups = 0;
  uint32_t held_mask = 0;
  // So many starts are expected to pass the lead that a branch on them would not pay.
  bool crowded = false;
  size_t reach = 0;  // The largest offset.
  // The probes pass exactly the starts at which all candidates match.
  bool exact = true;
};

// A position that could be probed.
struct ProbeCandidate {
  uint32_t offset = 0;
  std::string members;
  double frequency = 1;  // The share of starts that are expected to pass.
};

// Estimates from a histogram how often sets of bytes occur.
class ByteFrequencies {
 public:
  explicit ByteFrequencies(const Histogram& histogram);

  double Of(std::string_view members) const;

 private:
  const Histogram& histogram_;
  double total_;
};

// Takes the kMaxProbes candidates that reject the most for their cost.
ProbeSet ChooseProbes(std::vector<ProbeCandidate> candidates);

// The probes for a piece of fixed length; `exact` if they decide the whole of it.
ProbeSet ChooseProbes(const Alphabet& alphabet, std::span<const Element> elements,
                      const Histogram& histogram);

}  // namespace mpcmatch
