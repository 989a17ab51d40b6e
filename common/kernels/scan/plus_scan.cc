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

  enum class Outcome { kFailed, kMatched, kGaveUp };

  // Where a walk to the right stopped: at the earliest end, if it matched.
  struct RightWalk {
    Outcome outcome;
    size_t end;
  };
  // The starts that a walk to the left found, as rising distances before its place.
  struct LeftWalk {
    Outcome outcome;
    std::span<const uint16_t> distances;
  };
  using DistanceRoom = std::array<uint16_t, kMaxWalk>;
  // The matches that have their boundary at one place, if the outcome is kMatched.
  struct Verified {
    Outcome outcome;
    std::span<const uint16_t> distances;
    size_t end = 0;
  };
  // No start in a range has its boundary at `place` or later, unless the walk there gave up.
  struct Horizon {
    size_t place;
    bool gave_up;
  };

  // Gives `take` the matches in `range`, never an empty stretch, until it returns false.
  template <size_t kRoom, typename Take>
  void Scan(Range range, Take take) {
    std::array<StartBits, kRoom> room;
    while (range.from < range.limit) {
      if (range.from < known_.from || range.from >= known_.until) {
        const std::optional<size_t> unsettled = Filter(range, room, take);
        if (!unsettled) return;
        known_ = {};  // Its memory may be what the next window needs.
        known_ = FallBack(*unsettled);
        range.from = known_.from;
      }
      if (!Replay(range, take)) return;
      range.from = known_.until;
    }
  }

  // Gives the start from which the fallback must go on, or nothing if the scan is over.
  template <typename Take>
  std::optional<size_t> Filter(Range range, std::span<StartBits> room, Take& take) {
    const Boundary& boundary = trial_.Pick();
    const size_t element = boundary.element;
    const size_t last_place = range.to - (program_.head.size() - element);
    const Horizon horizon = range.limit + element > last_place
                                ? Horizon{range.limit + element, false}
                                : WalkToHorizon(element, range);
    const size_t limit = std::min(horizon.place, last_place + 1) - boundary.behind;
    size_t at = range.from + element - boundary.behind;
    size_t earned = at;
    DistanceRoom distances;
    while (at < limit) {
      const Prefiltered filtered = Prefilter(boundary.probes, text_, at, limit, room);
      trial_.NoteCandidates(filtered.passed_lead);
      for (const StartBits candidates : filtered.candidates) {
        for (uint64_t bits = candidates.bits; bits != 0; bits &= bits - 1) {
          const size_t candidate = candidates.base + std::countr_zero(bits);
          Pass(candidate - std::exchange(earned, candidate));
          trial_.NoteCandidates(1);
          const size_t place = candidate + boundary.behind;
          const Verified found = Verify(element, place, range, distances);
          if (found.outcome == Outcome::kGaveUp) return FirstStartFor(element, place, range.from);
          for (size_t i = found.distances.size(); i-- > 0;) {
            const size_t start = place - found.distances[i];
            if (start >= range.limit || !take(MatchStretch{start, start + 1, found.end})) {
              return std::nullopt;
            }
            range.from = start + 1;
          }
        }
      }
    }
    Pass(at - earned);
    if (!horizon.gave_up) return std::nullopt;
    return FirstStartFor(element, horizon.place, range.from);
  }

  void Pass(size_t starts) {
    budget_.Earn(starts);
    trial_.NoteStarts(starts);
  }

  // Here and below, `element` is the first after the boundary.
  Horizon WalkToHorizon(size_t element, const Range& range) const {
    const uint64_t before_boundary = (uint64_t{1} << element) - 1;
    size_t at = range.limit - 1;
    // Any of these elements may take the byte at `at`.
    for (uint64_t states = before_boundary; states != 0 && at < range.to;) {
      if (at == range.limit + kMaxWalk) break;
      states &= Accepting(at++);
      states = (states << 1 | (states & program_.plus)) & before_boundary;
    }
    return {std::max(range.limit + element, at + 1), at == range.limit + kMaxWalk};
  }

  // Finds the matches whose boundary is at `place`, or gives up if that is the fallback's job.
  // Inlined, its result stays in registers, which saves a tenth where matches are dense.
  [[gnu::always_inline]] Verified Verify(size_t element, size_t place, const Range& range,
                                         DistanceRoom& room) {
    if (budget_.exhausted()) return {Outcome::kGaveUp};
    if (place + kBranchlessSteps <= range.to && FailsEarly(element, place)) {
      return {Outcome::kFailed};
    }
    const RightWalk right = WalkRight(element, place, range.to);
    if (right.outcome != Outcome::kMatched) return {right.outcome};
    const LeftWalk left = WalkLeft(element, place, range.from, room);
    if (left.outcome != Outcome::kMatched) return {left.outcome};
    if (program_.head.size() < program_.elements.size()) return {Outcome::kGaveUp};
    return {Outcome::kMatched, left.distances, right.end};
  }

  // The first steps of WalkRight, without its branch on where the walk ends, which is mispredicted.
  bool FailsEarly(size_t element, size_t place) {
    uint64_t states = (uint64_t{1} << element) & Accepting(place);
    uint64_t seen = states;
#pragma GCC unroll 8
    for (size_t i = 1; i < kBranchlessSteps; ++i) {
      states = (states << 1 | (states & program_.plus)) & Accepting(place + i);
      seen |= states;
    }
    budget_.Spend(kBranchlessSteps);
    return (states | seen >> (program_.head.size() - 1)) == 0;
  }

  RightWalk WalkRight(size_t element, size_t place, size_t to) {
    const uint64_t last = uint64_t{1} << (program_.head.size() - 1);
    const size_t stop = std::min(to, place + kMaxWalk);
    size_t at = place;
    uint64_t states = (uint64_t{1} << element) & Accepting(at++);
    while (states != 0 && states < last && at < stop) {
      states = (states << 1 | (states & program_.plus)) & Accepting(at++);
    }
    budget_.Spend(kWalkWork + at - place);
    if (states >= last) return {Outcome::kMatched, at};
    return {states == 0 || at == to ? Outcome::kFailed : Outcome::kGaveUp, at};
  }

  // Finds the starts from `floor` on. The distances that it gives lie in `room`.
  LeftWalk WalkLeft(size_t element, size_t place, size_t floor, DistanceRoom& room) {
    const size_t stop = place - std::min(place - floor, kMaxWalk);
    size_t at = place;
    size_t count = 0;
    uint64_t states = uint64_t{1} << element >> 1;
    if (states == 0) room[count++] = 0;
    while (states != 0 && at > stop) {
      states &= Accepting(--at);
      room[count] = place - at;
      count += states & 1;
      states = states >> 1 | (states & program_.plus);
    }
    budget_.Spend(kWalkWork + place - at);
    if (states != 0 && at > floor) return {Outcome::kGaveUp};
    return {count > 0 ? Outcome::kMatched : Outcome::kFailed, std::span(room).first(count)};
  }

  // The first start from `from` on that can have its boundary at `place` or later.
  size_t FirstStartFor(size_t element, size_t place, size_t from) const {
    return from + StartOfLastRuns(program_.alphabet, text_.substr(from, place - from),
                                  std::min(element, program_.fallback.max_runs()));
  }

  // Settles a window of starts that begins at `from`.
  PlusFallback::Window FallBack(size_t from) {
    // A lone long run or long match takes a small window, and hostile text a large one.
    const bool hostile = budget_.exhausted();
    const size_t runs = 2 * program_.fallback.max_runs() + (hostile ? kWindowRuns : 0);
    PlusFallback::Window window = program_.fallback.FindInWindow(text_, from, runs);
    budget_.Spend(kRunWork * window.runs_read + kMaxWalk);
    if (hostile) budget_.Refill();
    ++fallbacks_;
    return window;
  }

  // Gives `take` the known matches in `range`. Returns whether it wants more.
  template <typename Take>
  bool Replay(const Range& range, Take& take) const {
    const size_t limit = std::min(range.limit, known_.until);
    auto stretch = std::ranges::upper_bound(known_.matches, range.from, {}, &MatchStretch::limit);
    for (; stretch != known_.matches.end() && stretch->start < limit; ++stretch) {
      if (!take(stretch->Within(range.from, limit))) return false;
    }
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
  WorkBudget budget_;
  uint64_t fallbacks_ = 0;
  PlusFallback::Window known_;  // The fallback's last.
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
