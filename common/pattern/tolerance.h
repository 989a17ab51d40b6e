#pragma once

#include <cstdint>
#include <string_view>

namespace mpcmatch {

// How the distance between a pattern and a span of the text is measured.
enum class Measure : uint8_t {
  kNone,        // It is not: the search is exact, and its results have no distance.
  kMismatches,  // The elements that do not accept their byte (Hamming).
  kEdits,       // The fewest substitutions, insertions and deletions (Levenshtein).
};

// A site takes time in proportion to the cube of its limit on edits: some ten seconds at this one.
inline constexpr uint32_t kMaxEdits = 1000;

// What lies on either side of a match.
enum class Surround : uint8_t {
  kAnything,
  kNoWord,   // No letter, digit or `_`.
  kNothing,  // The match is the whole record.
};

// How far a match may depart from a pattern of one length. It is the same for all patterns of a
// search. The elements between the exact prefix and suffix are the pattern's *core*.
struct Tolerance {
  // Whether the search takes only patterns of one length.
  bool IsGiven() const { return measure != Measure::kNone || circular; }
  // Whether the matches are just those of an exact search.
  bool IsExact() const { return most == 0 && !circular && surround == Surround::kAnything; }

  // By how much the length of a match may differ from that of its pattern.
  uint32_t Slack() const { return measure == Measure::kEdits ? most : 0; }

  // Whether a pattern of `size` elements has more in its core than may differ.
  bool Suits(uint64_t size) const { return size > uint64_t{most} + exact_prefix + exact_suffix; }

  // The flag that asks for it, for messages.
  std::string_view Flag() const {
    if (measure == Measure::kNone) return "--circular";
    return measure == Measure::kEdits ? "--edits" : "--mismatches";
  }

  uint32_t most = 0;  // The largest distance of a match.
  // Of the pattern as it was written. On the minus strand they change places.
  uint32_t exact_prefix = 0;
  uint32_t exact_suffix = 0;
  Measure measure = Measure::kNone;
  Surround surround = Surround::kAnything;  // An exact search has this in its trees instead.
  bool circular = false;                    // A match may go on from a record's end at its start.
};

}  // namespace mpcmatch
