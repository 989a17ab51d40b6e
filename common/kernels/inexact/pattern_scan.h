#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "common/kernels/inexact/inexact_pattern.h"
#include "common/kernels/inexact/site_verifier.h"
#include "common/kernels/inexact/vector_filters.h"

namespace mpcmatch {

// Finds the candidates of one pattern at a time with the vector filters. Used by one thread at a
// time.
class PatternScan {
 public:
  // `probes` has one for each symbol. The arguments must outlive the scan.
  PatternScan(const InexactPatterns& patterns, std::span<const Probe> probes,
              SiteVerifier& verifier)
      : patterns_(patterns), probes_(probes), verifier_(verifier) {}

  // Appends the candidates among `starts`, rising. `text` has kInexactPadding.
  void Find(uint32_t number, std::string_view text, Extent starts,
            std::vector<InexactCandidate>& out);

  // What the filters have done, roughly in cycles.
  uint64_t work() const { return work_; }

 private:
  void FindByMismatches(uint32_t number, std::string_view text, Extent starts,
                        std::vector<InexactCandidate>& out);
  // Filters by the first `depth` elements. False if it gave up because too few places fail there.
  bool FindByEdits(uint32_t number, size_t depth, std::string_view text, Extent starts,
                   std::vector<InexactCandidate>& out);

  const InexactPatterns& patterns_;
  const std::span<const Probe> probes_;
  SiteVerifier& verifier_;
  std::vector<uint64_t> passed_;
  uint64_t work_ = 0;
};

}  // namespace mpcmatch
