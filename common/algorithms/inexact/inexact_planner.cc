#include "common/algorithms/inexact/inexact_planner.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "common/algorithms/inexact/inexact_fft.h"
#include "common/algorithms/inexact/inexact_strategies.h"
#include "common/kernels/inexact/costs.h"
#include "common/kernels/inexact/seed_planner.h"

namespace mpcmatch {
namespace {

// Up to this length, no text makes the scan take more than a few times what a convolution does.
constexpr uint64_t kLongestSafeScan = 4096;
// So many longer ones go alone even if seeds suit them, so that a convolution stands behind those.
constexpr size_t kMostGuardedPatterns = 16;

std::string ReasonForScan(size_t patterns, const Tolerance& tolerance, bool seeds_are_poor) {
  return Cat(tolerance.Slack() > 0 ? "a vector scan finds the edits of each pattern, since "
                                   : "a vector scan counts the mismatches of each pattern, since ",
             seeds_are_poor  ? "the parts that must match are too short to filter by"
             : patterns == 1 ? "that is quickest for one"
                             : "that is quickest for so few");
}

}  // namespace

std::vector<InexactShare> ShareOutInexact(const PatternSet& patterns, const Setting& setting,
                                          size_t most_alone) {
  const Tolerance& tolerance = patterns.tolerance;
  const InexactPatterns all{patterns.alphabet, patterns.elements, patterns.pieces, tolerance};
  const SeedPlanner planner(all, setting.memory);
  std::vector<InexactShare> shares;
  std::vector<PatternId> seeded;
  std::vector<PatternId> scanned;
  double saved_by_seeds = 0;
  double pass_cycles = 0;
  for (PatternId id = 0; id < all.size(); ++id) {
    const InexactPattern pattern = all[id];
    const double scan = ScanCycles(pattern.size, tolerance);
    const SeedPlan seed_plan = planner.PlanFor(pattern);
    const double seeds = seed_plan.cycles;
    const bool filters_fail = std::min(scan, seeds) > kHopefulCycles;
    const Target target{patterns.PiecesOf(id), patterns.elements, tolerance};
    if (pattern.size > kLongestSafeScan &&
        shares.size() < (filters_fail ? most_alone : kMostGuardedPatterns) &&
        kInexactFftStrategy.estimate(target, setting).ok()) {
      shares.push_back({Algorithm::kInexactFft,
                        {id},
                        filters_fail ? "no filter suits so many mismatches, so a convolution "
                                       "counts them at every start"
                                     : "the pattern is long, so a convolution counts its "
                                       "mismatches; if it fits a block, a filter comes first, and "
                                       "may settle the answer"});
    } else if (seeds < scan) {
      seeded.push_back(id);
      saved_by_seeds += scan - seeds;
      pass_cycles = std::max(pass_cycles, seed_plan.pass_cycles);
    } else {
      scanned.push_back(id);
    }
  }

  const bool seeds_are_poor = !scanned.empty();
  if (saved_by_seeds <= pass_cycles) {
    scanned.insert(scanned.end(), seeded.begin(), seeded.end());
    std::ranges::sort(scanned);
    seeded.clear();
  }
  if (!scanned.empty()) {
    std::string reason = ReasonForScan(scanned.size(), tolerance, seeds_are_poor);
    shares.insert(shares.begin(), {Algorithm::kInexactScan, std::move(scanned), std::move(reason)});
  }
  if (!seeded.empty()) {
    shares.insert(shares.begin(),
                  {Algorithm::kInexactSeeds, std::move(seeded),
                   "every match holds one of a few rare parts of its pattern, and one pass finds "
                   "all of those"});
  }
  return shares;
}

}  // namespace mpcmatch
