#include "common/kernels/inexact/inexact_matcher.h"

#include <algorithm>
#include <utility>

#include "common/kernels/inexact/costs.h"

namespace mpcmatch {
namespace {

// Of one call, unless they have one start.
constexpr size_t kMostInexactCandidates = size_t{256} * 1024;
// A call to scan compares at most this many elements with bytes, which takes a tenth of a second,
constexpr uint64_t kMostScanComparisons = uint64_t{1} << 33;
// unless it would then have too few starts to fill the vectors.
constexpr size_t kFewestScanStarts = 1024;
// Lets a few hits pass in however short a text.
constexpr uint64_t kSeedBurstCycles = 100'000;

size_t CandidateLimit(Extent starts) {
  return starts.size() == 1 ? SIZE_MAX : kMostInexactCandidates;
}

}  // namespace

InexactMatcher::InexactMatcher(const InexactPatterns& patterns, WordComparer comparer)
    : patterns_(patterns), comparer_(std::move(comparer)) {
  for (size_t symbol = 0; symbol < patterns.alphabet.symbol_count(); ++symbol) {
    probes_.push_back(ProbeFor(MembersOf(patterns.alphabet, symbol)));
  }
  for (const Piece& piece : patterns.pieces) {
    shortest_ = std::min<size_t>(shortest_, piece.size);
    longest_ = std::max<size_t>(longest_, piece.size);
    scan_cycles_ += ScanCycles(piece.size, patterns.tolerance);
  }
}

absl::StatusOr<std::unique_ptr<const InexactMatcher>> InexactMatcher::Compile(
    const InexactPatterns& patterns, InexactFilter filter, const Histogram& histogram,
    MemoryBudget& memory) {
  MPC_ASSIGN_OR_RETURN(WordComparer comparer,
                       WordComparer::Build(patterns.alphabet, patterns.elements, memory));
  std::unique_ptr<InexactMatcher> matcher(new InexactMatcher(patterns, std::move(comparer)));
  if (filter == InexactFilter::kSeeds) {
    MPC_ASSIGN_OR_RETURN(matcher->seeds_,
                         SeedIndex::Compile(matcher->patterns_, histogram, memory));
  }
  return matcher;
}

InexactScanner::InexactScanner(const InexactMatcher& matcher)
    : matcher_(matcher),
      verifier_(matcher.comparer_, matcher.patterns_.tolerance),
      scan_(matcher.patterns_, matcher.probes_, verifier_),
      starts_to_scan_(matcher.seeds_ == nullptr ? SIZE_MAX : 0) {}

size_t InexactScanner::FindCandidates(std::string_view text, Extent starts,
                                      std::vector<InexactCandidate>& out) {
  const size_t scan_step =
      std::max(kFewestScanStarts, kMostScanComparisons / matcher_.patterns_.elements.size());
  for (bool found = false; !found;) {
    out.clear();
    const bool scans = starts_to_scan_ > 0;
    starts = starts & ExtentAt(starts.begin, scans ? std::min(step_, scan_step) : step_);
    found = scans ? TryScan(text, starts, out) : TrySeeds(text, starts, out);
  }
  if (starts.size() == step_ && out.size() < kMostInexactCandidates / 4) step_ *= 2;
  if (!std::ranges::is_sorted(out)) std::ranges::sort(out);
  out.erase(std::unique(out.begin(), out.end()), out.end());
  return starts.end;
}

bool InexactScanner::TrySeeds(std::string_view text, Extent starts,
                              std::vector<InexactCandidate>& out) {
  const auto cycles = static_cast<uint64_t>(matcher_.scan_cycles_ * starts.size());
  const SeedIndex::Outcome outcome =
      matcher_.seeds_->Find(text, starts, {CandidateLimit(starts), kSeedBurstCycles + cycles},
                            verifier_, seed_work_, out);
  if (outcome == SeedIndex::Outcome::kTooMany) step_ = (starts.size() + 7) / 8;
  if (outcome == SeedIndex::Outcome::kTooSlow) {
    starts_to_scan_ = starts.size();
    ++fallbacks_;
  }
  return outcome == SeedIndex::Outcome::kFound;
}

bool InexactScanner::TryScan(std::string_view text, Extent starts,
                             std::vector<InexactCandidate>& out) {
  for (uint32_t number = 0; number < matcher_.patterns_.size(); ++number) {
    scan_.Find(number, text, starts, out);
    if (out.size() <= CandidateLimit(starts)) continue;
    step_ = (starts.size() + 7) / 8;
    return false;
  }
  starts_to_scan_ -= std::min(starts_to_scan_, starts.size());
  return true;
}

}  // namespace mpcmatch
