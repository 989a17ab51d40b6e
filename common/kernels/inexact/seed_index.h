#pragma once

#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "common/kernels/dictionary/dictionary.h"
#include "common/kernels/inexact/seed_planner.h"
#include "common/kernels/inexact/site_verifier.h"

namespace mpcmatch {

// The variants of the seeds of all patterns (seed_planner.h), in one dictionary. Immutable and
// thread-safe.
class SeedIndex {
 public:
  enum class Outcome { kFound, kTooMany, kTooSlow };

  struct Limits {
    size_t candidates;
    uint64_t cycles;
  };

  // The arguments must outlive the index.
  static absl::StatusOr<std::unique_ptr<const SeedIndex>> Compile(const InexactPatterns& patterns,
                                                                  const Histogram& histogram,
                                                                  MemoryBudget& memory);

  // Fills `out` with the candidates among `starts`, in no order and some of them several times,
  // unless that passes a limit. Adds its own work to `work`. `text` has kInexactPadding.
  Outcome Find(std::string_view text, Extent starts, Limits limits, SiteVerifier& verifier,
               uint64_t& work, std::vector<InexactCandidate>& out) const;

 private:
  // Where the seed of an entry is from.
  struct Origin {
    uint32_t pattern;
    uint32_t offset;
  };

  explicit SeedIndex(const InexactPatterns& patterns)
      : patterns_(patterns), alphabet_(patterns.alphabet) {}

  void AddEntries(const SeedPlanner& planner, uint32_t number,
                  std::vector<Dictionary::Entry>& entries);

  const InexactPatterns& patterns_;
  MemoryBudget::Reservation memory_;
  Alphabet alphabet_;
  std::vector<Element> variants_;  // Empty unless the alphabet is the coarse one.
  std::vector<Origin> origins_;    // By entry.
  size_t last_offset_ = 0;
  std::unique_ptr<const Dictionary> dictionary_;
};

}  // namespace mpcmatch
