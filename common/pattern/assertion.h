// Conditions on a position in a record, such as `^` and `\b`. They take no byte.
#pragma once

#include <cstdint>

namespace mpcmatch {

// All that an assertion can tell of what lies on one side of a position.
enum class Neighbour : uint8_t {
  kEdge,
  kLineFeed,
  kWord,
  kOther,
  kWideWord,  // Only before a position: a word byte and a NUL, as in UTF-16LE.
};
inline constexpr int kNeighbours = 5;

constexpr Neighbour NeighbourFor(uint8_t byte) {
  const bool letter = (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
  if (letter || (byte >= '0' && byte <= '9') || byte == '_') return Neighbour::kWord;
  return byte == '\n' ? Neighbour::kLineFeed : Neighbour::kOther;
}

// What lies before the position that follows `byte`, given what lies before the byte.
constexpr Neighbour NeighbourAfterReading(Neighbour before, uint8_t byte) {
  return byte == 0 && before == Neighbour::kWord ? Neighbour::kWideWord : NeighbourFor(byte);
}

// A truth table with a bit for each pair of neighbours. The default always holds.
struct Assertion {
  template <typename Condition>
  static constexpr Assertion Where(Condition holds) {
    Assertion assertion{0};
    for (int bit = 0; bit < kNeighbours * kNeighbours; ++bit) {
      const auto before = static_cast<Neighbour>(bit / kNeighbours);
      const auto after = static_cast<Neighbour>(bit % kNeighbours);
      if (holds(before, after)) assertion.table |= 1 << bit;
    }
    return assertion;
  }

  constexpr bool Holds(Neighbour before, Neighbour after) const {
    return (table >> (static_cast<int>(before) * kNeighbours + static_cast<int>(after)) & 1) != 0;
  }

  // The same condition for a text that is read backwards.
  constexpr Assertion Mirrored() const {
    return Where([this](Neighbour left, Neighbour right) { return Holds(right, left); });
  }

  // The same condition for a text in UTF-16LE.
  constexpr Assertion Widened() const {
    return Where([this](Neighbour before, Neighbour after) {
      if (before == Neighbour::kWideWord) return Holds(Neighbour::kWord, after);
      return Holds(before == Neighbour::kWord ? Neighbour::kOther : before, after);
    });
  }

  constexpr Assertion And(Assertion other) const { return {table & other.table}; }

  friend constexpr bool operator==(Assertion, Assertion) = default;

  uint32_t table = (1U << kNeighbours * kNeighbours) - 1;
};

inline constexpr Assertion kRecordStart =
    Assertion::Where([](Neighbour before, Neighbour) { return before == Neighbour::kEdge; });
inline constexpr Assertion kLineStart = Assertion::Where([](Neighbour before, Neighbour) {
  return before == Neighbour::kEdge || before == Neighbour::kLineFeed;
});
inline constexpr Assertion kNoWordBefore =
    Assertion::Where([](Neighbour before, Neighbour) { return before != Neighbour::kWord; });
inline constexpr Assertion kWordBoundary = Assertion::Where([](Neighbour before, Neighbour after) {
  return (before == Neighbour::kWord) != (after == Neighbour::kWord);
});

inline constexpr Assertion kRecordEnd = kRecordStart.Mirrored();
inline constexpr Assertion kLineEnd = kLineStart.Mirrored();
inline constexpr Assertion kNoWordAfter = kNoWordBefore.Mirrored();
inline constexpr Assertion kNoWordBoundary = {Assertion().table ^ kWordBoundary.table};

}  // namespace mpcmatch
