// Searches DNA as it is packed, for any number of patterns of fixed length. Knows nothing of
// records.
//
// A *sieve* reads only the codes, and so passes every match and a few more starts: it cannot tell
// `a` from `A`, or `N` from `G`. A few patterns go through a sieve each (plane_sieve.h,
// nibble_sieve.h), and many through one together (gram_sieve.h). Where sieving does not pay, as
// when candidates are dense, the matcher *declines*, and its caller unpacks the text for a kernel
// that has worst-case bounds.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "common/base/memory_budget.h"
#include "common/kernels/packed/gram_sieve.h"
#include "common/kernels/packed/nibble_sieve.h"

namespace mpcmatch {

// Immutable and thread-safe.
class PackedMatcher {
 public:
  // `alphabet`, `elements` and `entries` must outlive the matcher. Takes no notice of `+`. Its
  // tables are spare memory of the budget; without them it always declines.
  PackedMatcher(const Alphabet& alphabet, std::span<const Element> elements,
                std::span<const Dictionary::Entry> entries, uint32_t mismatches,
                MemoryBudget& memory);

  // Replaces `out` with the places among `starts` at which the codes allow an entry, by start and
  // then entry. Only entries that lie wholly in the text count. False if it declines.
  bool Sieve(const PackedText& text, Extent starts, std::vector<DictionaryHit>& out) const;

  // The same, with just the occurrences. REQUIRES: no mismatches are allowed.
  bool List(const PackedText& text, Extent starts, std::vector<DictionaryHit>& out) const;

 private:
  struct ProbedEntry {
    uint32_t entry;
    std::vector<CodeProbe> probes;
    std::optional<NibbleSieve> nibbles;  // For the same probes.
  };

  // Whether an entry that passes a sieve is sure to occur, if it lies in this part of the text.
  bool CodesDecide(const PackedText& text, Extent part) const;
  bool Occurs(const PackedText& text, DictionaryHit hit) const;

  const Alphabet& alphabet_;
  const std::span<const Element> elements_;
  const std::span<const Dictionary::Entry> entries_;
  const uint32_t mismatches_;

  std::optional<MemoryBudget::Reservation> memory_;  // Empty if it always declines.
  std::vector<ProbedEntry> probed_;
  std::optional<GramSieve> grams_;  // For the other entries.
  size_t longest_ = 0;
  ByteSet strays_;  // Of all sieved elements: where the text has one, a sieve would lose matches.
  bool decides_capitals_ = true;
  bool decides_small_letters_ = true;
};

}  // namespace mpcmatch
