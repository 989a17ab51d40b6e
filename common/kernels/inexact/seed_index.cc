#include "common/kernels/inexact/seed_index.h"

#include <algorithm>
#include <array>
#include <utility>

#include "common/kernels/inexact/costs.h"
#include "common/kernels/inexact/seed_variants.h"

namespace mpcmatch {
namespace {

// The hits are tested while the dictionary still has their text in the cache.
constexpr size_t kSeedHitsAtOnce = 4096;

Alphabet CoarseAlphabet() {
  Alphabet::FoldTable fold;
  for (int byte = 0; byte < 256; ++byte) fold[byte] = byte & kCoarseBits;
  return {fold, {}};
}

// Remembers some of the diagonals that have been tested. A match of a long pattern is hit by
// thousands of seeds, and should not be compared for each.
class TestedDiagonals {
 public:
  TestedDiagonals() { keys_.fill(UINT64_MAX); }

  // False if it is known to have been added before.
  bool Add(uint32_t pattern, int64_t diagonal) {
    const uint64_t key = uint64_t{pattern} << 32 | static_cast<uint32_t>(diagonal);
    return std::exchange(keys_[key * 0x9E3779B97F4A7C15 >> 56], key) != key;
  }

 private:
  std::array<uint64_t, 256> keys_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<const SeedIndex>> SeedIndex::Compile(const InexactPatterns& patterns,
                                                                    const Histogram& histogram,
                                                                    MemoryBudget& memory) {
  const SeedPlanner planner(patterns, memory.limit());
  std::unique_ptr<SeedIndex> index(new SeedIndex(patterns));
  if (planner.coarse()) index->alphabet_ = CoarseAlphabet();
  std::vector<Dictionary::Entry> entries;
  uint64_t reserved = 0;
  for (uint32_t number = 0; number < patterns.size(); ++number) {
    index->AddEntries(planner, number, entries);
    if (index->variants_.size() > UINT32_MAX || entries.size() > INT32_MAX) {
      return absl::ResourceExhaustedError("the patterns have too many seeds; give fewer at once");
    }
    const uint64_t held =
        index->variants_.capacity() * sizeof(Element) + index->origins_.capacity() * sizeof(Origin);
    if (held == reserved) continue;
    MPC_ASSIGN_OR_RETURN(auto more, memory.Reserve(held - std::exchange(reserved, held)));
    index->memory_.Absorb(std::move(more));
  }
  const std::span<const Element> elements = planner.coarse() ? index->variants_ : patterns.elements;
  MPC_ASSIGN_OR_RETURN(index->dictionary_,
                       Dictionary::Compile(index->alphabet_, elements, std::move(entries),
                                           histogram, memory, Dictionary::Hits::kLikely));
  return index;
}

void SeedIndex::AddEntries(const SeedPlanner& planner, uint32_t number,
                           std::vector<Dictionary::Entry>& entries) {
  const InexactPattern pattern = patterns_[number];
  for (const Seed& seed : planner.PlanFor(pattern).seeds) {
    const auto offset = static_cast<uint32_t>(seed.elements.begin);
    last_offset_ = std::max<size_t>(last_offset_, offset);
    if (planner.coarse()) {
      for (const SeedVariant& variant : VariantsOfSeed(patterns_, planner, pattern, seed)) {
        entries.push_back({static_cast<uint32_t>(variants_.size()), variant.size});
        for (size_t i = 0; i < variant.size; ++i) variants_.emplace_back(variant.LetterAt(i));
      }
    } else {
      entries.push_back({static_cast<uint32_t>(pattern.begin + offset),
                         static_cast<uint32_t>(seed.elements.size())});
    }
    origins_.resize(entries.size(), {number, offset});
  }
}

SeedIndex::Outcome SeedIndex::Find(std::string_view text, Extent starts, Limits limits,
                                   SiteVerifier& verifier, uint64_t& work,
                                   std::vector<InexactCandidate>& out) const {
  const int64_t slack = patterns_.tolerance.Slack();
  const size_t limit = std::min<size_t>(starts.end + last_offset_ + slack, text.size());
  work += static_cast<uint64_t>((limit - starts.begin) * kSeedPassCycles);
  const uint64_t most_work = work + verifier.work() + limits.cycles;

  DictionaryScanner scanner(*dictionary_, text);
  TestedDiagonals tested;
  std::vector<DictionaryHit> hits;
  std::vector<Origin> origins;
  for (size_t from = starts.begin; from < limit; hits.clear()) {
    from = scanner.List(from, limit, kSeedHitsAtOnce, hits);
    work += hits.size() * kSeedHitCycles;
    // In a loop of their own, the misses of the cache overlap.
    origins.resize(hits.size());
    for (size_t i = 0; i < hits.size(); ++i) origins[i] = origins_[hits[i].entry];
    for (size_t i = 0; i < hits.size(); ++i) {
      if (work + verifier.work() > most_work) return Outcome::kTooSlow;
      const auto [number, offset] = origins[i];
      const int64_t diagonal = int64_t{hits[i].start} - offset;
      const int64_t first = std::max<int64_t>(diagonal - slack, starts.begin);
      const int64_t end = std::min<int64_t>(diagonal + slack + 1, starts.end);
      if (first >= end || !tested.Add(number, diagonal) ||
          !verifier.MayMatchThrough(patterns_[number], text, diagonal, diagonal)) {
        continue;
      }
      for (int64_t start = first; start < end; ++start) {
        out.push_back({static_cast<uint32_t>(start), number});
      }
      if (out.size() > limits.candidates) return Outcome::kTooMany;
    }
  }
  return Outcome::kFound;
}

}  // namespace mpcmatch
