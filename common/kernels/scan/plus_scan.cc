// Scans for a piece with `+`.
//
// The filter finds places for a boundary in the piece's head, its first kMaxHeadSize elements. From
// each, a one-word automaton walks right to the earliest end and left to the starts. Taking the
// places in order gives every start first with its earliest end. Long runs, too many places, and
// the rest of a piece that is longer than its head go to a PlusFallback.
#include <array>
#include <bit>
#include <utility>

#include "common/kernels/scan/boundary.h"
#include "common/kernels/scan/plus_fallback.h"
#include "common/kernels/scan/prefilter.h"
#include "common/kernels/scan/scan_engine.h"
#include "common/kernels/scan/shift_and.h"

namespace mpcmatch {
namespace {

// A walk that goes further is in a long run, which the fallback crosses many times faster.
constexpr size_t kMaxWalk = 512;
// Few places that pass the probes by chance survive this many bytes.
constexpr size_t kBranchlessSteps = 8;
// In the units of WorkBudget: a walk besides its steps, and a run in the fallback.
constexpr int64_t kWalkWork = 8;
constexpr int64_t kRunWork = 16;
// A window of this many runs hides the cost of setting up the fallback.
constexpr size_t kWindowRuns = 8192;

class PlusProgram final : public ScanProgram {
 public:
  PlusProgram(const Alphabet& alphabet, std::span<const Element> elements,
              const Histogram& histogram, MemoryBudget& memory)
      : alphabet(alphabet),
        elements(elements),
        head(elements.first(std::min(elements.size(), kMaxHeadSize))),
        masks(alphabet, head),
        plus(PlusBits(head)),
        boundaries(ChooseBoundaries(alphabet, head, histogram)),
        fallback(alphabet, elements, memory) {}

  std::unique_ptr<ScanEngine> Start(std::string_view text) const override;

  const Alphabet& alphabet;
  const std::span<const Element> elements;
  const std::span<const Element> head;
  const ElementMasks masks;
  const uint64_t plus;
  const std::vector<Boundary> boundaries;
  const PlusFallback fallback;
};

class PlusEngine final : public ScanEngine {
 public:
  PlusEngine(const PlusProgram& program, std::string_view text)
      : program_(program),
        text_(text),
        accepts_(program.masks.Row(0)),
        trial_(program.boundaries),
        budget_(kRunWork / 2, kRunWork * (kMaxWalk + 4 * program.fallback.max_runs())) {}

  std::optional<Span> Find(size_t from, size_t to) override {
    std::optional<Span> found;
    const Range range{from, to - program_.elements.size() + 1, to};
    Scan<kMinPrefilterRoom>(range, [&](const MatchStretch& stretch) {
      if (stretch.end <= to) found = {stretch.start, stretch.end};
      return false;
    });
    return found;
  }

  void List(size_t from, size_t limit, std::vector<Span>& out) override {
    Scan<kFullPrefilterRoom>({from, limit, text_.size()}, [&](const MatchStretch& stretch) {
      for (size_t start = stretch.start; start < stretch.limit; ++start) {
        out.push_back({start, stretch.EndOf(start)});
      }
      return true;
    });
  }

  uint64_t Count(size_t from, size_t limit) override {
    uint64_t count = 0;
    Scan<kFullPrefilterRoom>({from, limit, text_.size()}, [&](const MatchStretch& stretch) {
      count += stretch.limit - stretch.start;
      return true;
    });
    return count;
  }

  uint64_t fallbacks() const override { return fallbacks_; }

 private:
  // The starts in [from, limit) that are still to be settled. No end after `to` is of interest.
  struct Range {
    size_t from;
    size_t limit;
    size_t to;
  };

  // How a walk ended.
  enum class Walk { kFailed, kMatched, kTooLong };

  // Gives `take` the matches in `range`, never an empty stretch, until it returns false. Filter
  // and Replay move `range.from` past what they have settled, and return false likewise.
  template <size_t kRoom, typename Take>
  void Scan(Range range, Take take) {
    std::array<StartBits, kRoom> room;
    for (bool more = true; more && range.from < range.limit;) {
      const bool known = known_from_ <= range.from && range.from < known_.until;
      more = known ? Replay(range, take) : Filter(range, room, take);
    }
  }

  template <typename Take>
  bool Filter(Range& range, std::span<StartBits> room, Take& take) {
    boundary_ = &trial_.Pick();
    const Boundary& boundary = *boundary_;
    const size_t last_place = range.to - (program_.head.size() - boundary.element);
    size_t horizon = range.limit + boundary.element;
    const bool bounded = horizon > last_place || WalkToHorizon(range, horizon);
    const size_t limit = std::min(horizon, last_place + 1) - boundary.behind;
    size_t at = range.from + boundary.element - boundary.behind;
    size_t earned = at;
    while (at < limit) {
      const Prefiltered filtered = Prefilter(boundary.probes, text_, at, limit, room);
      trial_.NoteCandidates(filtered.passed_lead);
      for (const StartBits candidates : filtered.candidates) {
        for (uint64_t bits = candidates.bits; bits != 0; bits &= bits - 1) {
          const size_t candidate = candidates.base + std::countr_zero(bits);
          Pass(candidate - std::exchange(earned, candidate));
          trial_.NoteCandidates(1);
          const size_t place = candidate + boundary.behind;
          if (!Verify(place, range)) return FallBack(place, range);
          if (!TakeStarts(range, take)) return false;
        }
      }
    }
    Pass(at - earned);
    return !bounded && FallBack(horizon, range);
  }

  void Pass(size_t starts) {
    budget_.Earn(starts);
    trial_.NoteStarts(starts);
  }

  // Moves `horizon` past the last place that the boundary of a start in `range` can have. Returns
  // false if it gave up on the way.
  bool WalkToHorizon(const Range& range, size_t& horizon) const {
    const uint64_t before_boundary = (uint64_t{1} << boundary_->element) - 1;
    size_t at = range.limit - 1;
    // Any of these elements may take the byte at `at`.
    for (uint64_t states = before_boundary; states != 0 && at < range.to;) {
      if (at == range.limit + kMaxWalk) break;
      states &= Accepting(at++);
      states = (states << 1 | (states & program_.plus)) & before_boundary;
    }
    horizon = std::max(horizon, at + 1);
    return at != range.limit + kMaxWalk;
  }

  // Finds the matches whose boundary is at `place`. Returns false if that is the fallback's job.
  bool Verify(size_t place, const Range& range) {
    if (budget_.exhausted()) return false;
    start_count_ = 0;
    if (place + kBranchlessSteps <= range.to && FailsEarly(place)) return true;
    Walk walk = WalkRight(place, range.to);
    if (walk == Walk::kMatched) walk = WalkLeft(place, range.from);
    const bool whole = program_.head.size() == program_.elements.size();
    return walk == Walk::kFailed || (walk == Walk::kMatched && whole);
  }

  // The first steps of WalkRight, without its branch on where the walk ends, which is mispredicted.
  bool FailsEarly(size_t place) {
    uint64_t states = (uint64_t{1} << boundary_->element) & Accepting(place);
    uint64_t seen = states;
#pragma GCC unroll 8
    for (size_t i = 1; i < kBranchlessSteps; ++i) {
      states = (states << 1 | (states & program_.plus)) & Accepting(place + i);
      seen |= states;
    }
    budget_.Spend(kBranchlessSteps);
    return (states | seen >> (program_.head.size() - 1)) == 0;
  }

  // Sets `end_`.
  Walk WalkRight(size_t place, size_t to) {
    const uint64_t last = uint64_t{1} << (program_.head.size() - 1);
    const size_t stop = std::min(to, place + kMaxWalk);
    size_t at = place;
    uint64_t states = (uint64_t{1} << boundary_->element) & Accepting(at++);
    while (states != 0 && states < last && at < stop) {
      states = (states << 1 | (states & program_.plus)) & Accepting(at++);
    }
    budget_.Spend(kWalkWork + at - place);
    end_ = at;
    if (states >= last) return Walk::kMatched;
    return states == 0 || at == to ? Walk::kFailed : Walk::kTooLong;
  }

  // Fills `starts_` with those from `floor` on.
  Walk WalkLeft(size_t place, size_t floor) {
    const size_t stop = place - std::min(place - floor, kMaxWalk);
    size_t at = place;
    size_t count = 0;
    uint64_t states = uint64_t{1} << boundary_->element >> 1;
    if (states == 0) starts_[count++] = 0;
    while (states != 0 && at > stop) {
      states &= Accepting(--at);
      starts_[count] = place - at;
      count += states & 1;
      states = states >> 1 | (states & program_.plus);
    }
    budget_.Spend(kWalkWork + place - at);
    place_ = place;
    start_count_ = count;
    if (states != 0 && at > floor) return Walk::kTooLong;
    return count > 0 ? Walk::kMatched : Walk::kFailed;
  }

  template <typename Take>
  bool TakeStarts(Range& range, Take& take) {
    for (size_t i = start_count_; i-- > 0;) {
      const size_t start = place_ - starts_[i];
      if (start >= range.limit || !take(MatchStretch{start, start + 1, end_})) return false;
      range.from = start + 1;
    }
    return true;
  }

  // Settles a window of starts, from the first that can have its boundary at `place` or later.
  // Returns true, since the scan goes on.
  bool FallBack(size_t place, Range& range) {
    const size_t max_runs = program_.fallback.max_runs();
    range.from += StartOfLastRuns(program_.alphabet, text_.substr(range.from, place - range.from),
                                  std::min(boundary_->element, max_runs));
    // A lone long run or long match takes a small window, and hostile text a large one.
    const bool hostile = budget_.exhausted();
    const size_t settled = 2 * max_runs + (hostile ? kWindowRuns : 0);
    known_ = {};  // Its memory may be what the next one needs.
    known_ = program_.fallback.FindInWindow(text_, range.from, settled);
    known_from_ = range.from;
    budget_.Spend(kRunWork * known_.runs_read + kMaxWalk);
    if (hostile) budget_.Refill();
    ++fallbacks_;
    return true;
  }

  template <typename Take>
  bool Replay(Range& range, Take& take) {
    const size_t limit = std::min(range.limit, known_.until);
    auto stretch = std::ranges::upper_bound(known_.matches, range.from, {}, &MatchStretch::limit);
    for (; stretch != known_.matches.end() && stretch->start < limit; ++stretch) {
      if (!take(stretch->Within(range.from, limit))) return false;
    }
    range.from = limit;
    return true;
  }

  // The elements of the head that accept the byte at `position`.
  uint64_t Accepting(size_t position) const {
    return accepts_[static_cast<uint8_t>(text_[position])];
  }

  const PlusProgram& program_;
  const std::string_view text_;
  const uint64_t* const accepts_;
  BoundaryTrial trial_;
  const Boundary* boundary_ = nullptr;  // Changes only as Filter begins.
  WorkBudget budget_;
  uint64_t fallbacks_ = 0;

  // The matches at the place that was last verified: their starts, as rising distances before it.
  size_t place_ = 0;
  size_t end_ = 0;
  size_t start_count_ = 0;
  std::array<uint16_t, kMaxWalk> starts_;

  // The matches in the fallback's last window.
  size_t known_from_ = 0;
  PlusFallback::Window known_;
};

std::unique_ptr<ScanEngine> PlusProgram::Start(std::string_view text) const {
  return std::make_unique<PlusEngine>(*this, text);
}

}  // namespace

std::shared_ptr<const ScanProgram> CompilePlusScan(const Alphabet& alphabet,
                                                   std::span<const Element> elements,
                                                   const Histogram& histogram,
                                                   MemoryBudget& memory) {
  return std::make_shared<PlusProgram>(alphabet, elements, histogram, memory);
}

}  // namespace mpcmatch
