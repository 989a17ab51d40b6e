#include "common/kernels/scan/boundary.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace mpcmatch {
namespace {

// These keep a piece cheap to compile. A probe that mixes more elements rejects next to nothing.
constexpr size_t kMaxSurveyed = 8;
constexpr int kMaxElementsInProbe = 3;
// A probe that passes more than this, as Add estimates it, costs more than the walks it saves.
constexpr double kMaxPassRate = 0.78;

class BoundarySurvey {
 public:
  BoundarySurvey(const Alphabet& alphabet, std::span<const Element> head,
                 const Histogram& histogram)
      : plus_(PlusBits(head)), frequencies_(histogram) {
    for (const Element element : head) members_.push_back(MembersOf(alphabet, element.symbol()));
  }

  // The bytes around the boundary before `element`, in order, and how many lie before it.
  std::pair<std::vector<ProbeCandidate>, size_t> Around(size_t element) const {
    std::vector<ProbeCandidate> candidates;
    uint64_t states = uint64_t{1} << element >> 1;
    while (candidates.size() < element && Add(states, candidates)) {
      states = states >> 1 | (states & plus_);
    }
    const size_t behind = candidates.size();
    std::ranges::reverse(candidates);
    states = uint64_t{1} << element;
    while (candidates.size() - behind < members_.size() - element && Add(states, candidates)) {
      states = states << 1 | (states & plus_);
    }
    for (size_t i = 0; i < candidates.size(); ++i) candidates[i].offset = i;
    return {std::move(candidates), behind};
  }

 private:
  // Adds a byte that belongs to one of the elements in `states`, unless they are too many.
  bool Add(uint64_t states, std::vector<ProbeCandidate>& candidates) const {
    if (std::popcount(states) > kMaxElementsInProbe) return false;
    ByteSet seen;
    std::string members;
    for (uint64_t bits = states; bits != 0; bits &= bits - 1) {
      for (const uint8_t byte : members_[std::countr_zero(bits)]) {
        if (!seen[byte]) members.push_back(static_cast<char>(byte));
        seen.set(byte);
      }
    }
    // People write `+` after bytes that come in runs, so a probe that lets the run go on passes
    // more often than the histogram says.
    const double frequency = frequencies_.Of(members);
    const bool mixes = std::popcount(states) > 1;
    candidates.push_back({0, std::move(members), mixes ? std::sqrt(frequency) : frequency});
    return true;
  }

  const uint64_t plus_;
  const ByteFrequencies frequencies_;
  std::vector<std::string> members_;
};

// Bytes that stand together in a pattern tend to do so in the text, so each further one counts for
// less: a few rare bytes make a better boundary than a long common word.
double ExpectedSurvival(std::vector<ProbeCandidate> bytes) {
  constexpr double kDiscount = 0.7;
  std::ranges::sort(bytes, {}, &ProbeCandidate::frequency);
  double survival = 1;
  double weight = 1;
  for (const ProbeCandidate& byte : bytes) {
    survival *= std::pow(byte.frequency, weight);
    weight *= kDiscount;
  }
  return survival;
}

}  // namespace

uint64_t PlusBits(std::span<const Element> head) {
  uint64_t bits = 0;
  for (size_t j = 0; j < head.size(); ++j) bits |= uint64_t{head[j].plus()} << j;
  return bits;
}

std::vector<Boundary> ChooseBoundaries(const Alphabet& alphabet, std::span<const Element> head,
                                       const Histogram& histogram) {
  const BoundarySurvey survey(alphabet, head, histogram);
  std::vector<std::pair<double, size_t>> ranking;
  // Boundaries between the same two `+` see the same bytes, so one of them stands for all.
  for (size_t element = 0; element < head.size() && ranking.size() < kMaxSurveyed; ++element) {
    if (element > 0 && !head[element - 1].plus()) continue;
    ranking.emplace_back(ExpectedSurvival(survey.Around(element).first), element);
  }
  std::ranges::sort(ranking);
  ranking.resize(std::min(ranking.size(), kMaxBoundaries));
  std::vector<Boundary> boundaries;
  for (const auto& [survival, element] : ranking) {
    auto [candidates, behind] = survey.Around(element);
    std::erase_if(candidates, [](const auto& byte) { return byte.frequency > kMaxPassRate; });
    boundaries.push_back({element, behind, ChooseProbes(std::move(candidates))});
  }
  return boundaries;
}

const Boundary& BoundaryTrial::Pick() {
  // Enough to judge by.
  constexpr size_t kCandidates = 64;
  // Below this, verification takes less time than the filter.
  constexpr double kHarmlessSurvival = 1.0 / 2048;
  if (candidates_ >= kCandidates) {
    survival_[current_] = std::exchange(candidates_, 0) / (std::exchange(starts_, 0) + 1.0);
    if (survival_[current_] > kHarmlessSurvival) {
      const std::span seen = std::span(survival_).first(boundaries_.size());
      current_ = std::ranges::min_element(seen) - seen.begin();
    }
  }
  return boundaries_[current_];
}

}  // namespace mpcmatch
