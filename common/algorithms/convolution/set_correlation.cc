#include "common/algorithms/convolution/set_correlation.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "common/algorithms/convolution/grid_convolver.h"

namespace mpcmatch {

// What a machine does for the tests in which it has a part.
class SetCorrelation::Member {
 public:
  Member(MachineId self, std::span<const Test> tests) : self_(self) {
    for (uint32_t i = 0; i < tests.size(); ++i) {
      if (!tests[i].grid.Has(self)) continue;
      const uint64_t words = tests[i].grid.ShareSize(self) / kWordPositions + 2;
      parts_.push_back({&tests[i], words, words_});
      failures_.push_back({.test = i});
      words_ += 2 * tests[i].shape.vectors() * words;
    }
  }

  uint64_t memory() const { return words_ * sizeof(uint64_t); }

  // False if some of them do not belong here.
  bool TakeMarks(std::span<const Marks> all) {
    bitmaps_.resize(words_);
    return std::ranges::all_of(all, [this](const Marks& marks) { return Mark(marks); });
  }

  void AddVectors(GridConvolver& convolver) {
    using Role = GridConvolver::Role;
    for (uint32_t part = 0; part < parts_.size(); ++part) {
      const Test& test = *parts_[part].test;
      for (uint32_t pair = 0; pair < test.shape.pairs; pair += 2) {
        convolver.Add(test.grid, Role::kFilter);
        vectors_.push_back({part, pair, kPattern});
        convolver.Add(test.grid, pair + 2 < test.shape.pairs ? Role::kSummand : Role::kSignal);
        vectors_.push_back({part, pair, kText});
      }
    }
  }

  void Fill(size_t vector, std::span<Complex> share) const {
    const auto [part, pair, side] = vectors_[vector];
    const uint64_t* real = &bitmaps_[parts_[part].BitmapOf(2 * pair + side)];
    const uint64_t* imaginary = &bitmaps_[parts_[part].BitmapOf(2 * (pair + 1) + side)];
    constexpr Complex kPoints[] = {{0, 0}, {1, 0}, {0, 1}, {1, 1}};
    const uint64_t flip = side == kText ? 3 : 0;
    for (size_t i = 0; i < share.size(); ++i) {
      const size_t word = i / kWordPositions;
      const size_t bit = i % kWordPositions;
      share[i] = kPoints[((real[word] >> bit & 1) | (imaginary[word] >> bit & 1) << 1) ^ flip];
    }
  }

  // The counts are whole numbers, and rounding moves them by far less than a half.
  void Judge(size_t vector, std::span<const Complex> misses) {
    const uint32_t part = vectors_[vector].part;
    auto count = misses.begin();
    parts_[part].test->grid.ForEachRunOf(self_, [&](Extent run) {
      for (uint64_t shift = run.begin; shift < run.end; ++shift) {
        if ((count++)->real() > 0.5) failures_[part].shifts.Add(shift);
      }
    });
  }

  std::vector<Failures> TakeFailures() { return std::move(failures_); }

 private:
  // Each set of the test has a bitmap of this machine's share, and a word to spare. An odd number
  // of pairs is filled up with one of empty sets, which has no misses.
  struct Part {
    uint64_t BitmapOf(uint64_t set) const { return first_word + set * words; }

    const Test* test;
    uint64_t words;
    uint64_t first_word;
  };

  // One side of two neighbouring pairs.
  struct Vector {
    uint32_t part;
    uint32_t pair;
    Side side;
  };

  bool Mark(const Marks& marks) {
    const auto part = std::ranges::partition_point(parts_, [&](const Part& other) {
      return other.test->first_set + 2 * other.test->shape.pairs <= marks.set;
    });
    if (part == parts_.end() || marks.set < part->test->first_set) return false;
    const Extent positions = ExtentAt(marks.first, std::bit_width(marks.bits));
    if (positions.empty() || positions.end > part->test->shape.size) return false;
    const Extent place = part->test->grid.InShare(self_, positions);
    if (place.size() != positions.size()) return false;

    const uint64_t word =
        part->BitmapOf(marks.set - part->test->first_set) + place.begin / kWordPositions;
    const uint64_t bit = place.begin % kWordPositions;
    bitmaps_[word] |= marks.bits << bit;
    // In two steps, because a shift by 64 is undefined.
    bitmaps_[word + 1] |= marks.bits >> 1 >> (kWordPositions - 1 - bit);
    return true;
  }

  const MachineId self_;
  std::vector<Part> parts_;
  std::vector<Failures> failures_;  // One for each part.
  std::vector<Vector> vectors_;
  uint64_t words_ = 0;
  std::vector<uint64_t> bitmaps_;
};

// Each machine has the same quota of points. A test gets a machine for each quota that it fills,
// and those that fill none share a machine until they have filled one together.
SetCorrelation::SetCorrelation(Machine& machine, std::span<const Shape> tests)
    : machine_(machine), marks_(machine) {
  // With shares any smaller, a test would be all messages and no points.
  const uint64_t least_share = std::min<uint64_t>(machine.layout().block_size, 1 << 14);
  uint64_t points = 0;
  for (const Shape& test : tests) points += test.size * test.vectors();
  const uint64_t quota = (points + machine.count() - 1) / machine.count();

  MachineId unused = 0;
  MachineId shared = 0;
  uint64_t shared_points = quota;
  uint32_t sets = 0;
  for (const Shape& test : tests) {
    const uint64_t quotas = test.size * test.vectors() / quota;
    const uint64_t machines = std::max<uint64_t>(1, std::min(quotas, test.size / least_share));
    const TransformGrid grid(test.size, machines);
    if (quotas > 0) {
      tests_.push_back({test, grid.At(unused), sets});
      unused += grid.members();
    } else {
      if (shared_points >= quota) {
        shared = unused++;
        shared_points = 0;
      }
      tests_.push_back({test, grid.At(shared), sets});
      shared_points += test.size * test.vectors();
    }
    sets += 2 * test.pairs;
  }
}

void SetCorrelation::AddNeighbours(SetId set, std::span<const uint32_t> positions) {
  const TransformGrid& grid = tests_[set.test].grid;
  for (auto position = positions.begin(); position != positions.end();) {
    Marks marks = {.set = NumberOf(set), .first = *position};
    const TransformGrid::Run run = grid.RunFrom(marks.first);
    const uint64_t end = std::min(run.end, marks.first + kWordPositions);
    for (; position != positions.end() && *position < end; ++position) {
      marks.bits |= uint64_t{1} << (*position - marks.first);
    }
    marks_.AddDirect(run.member, marks);
  }
}

void SetCorrelation::AddScattered(SetId set, uint32_t position) {
  marks_.Add(OwnerOf(set.test, position), {NumberOf(set), position, 1});
}

Task<std::vector<SetCorrelation::Failures>> SetCorrelation::Run() {
  std::vector<Marks> marks = co_await marks_.Deliver("convolve: relay sets", "convolve: sets");
  Member member(machine_.index(), tests_);
  MPC_RESERVE(machine_, memory, member.memory());
  MPC_VALIDATE(machine_, member.TakeMarks(std::exchange(marks, {})));

  GridConvolver convolver(machine_);
  member.AddVectors(convolver);
  GridConvolver::Caller caller;
  caller.fill = [&](size_t vector, std::span<Complex> share) {
    member.Fill(vector, share);
    return true;
  };
  caller.take = [&](size_t vector, std::span<const Complex> share) { member.Judge(vector, share); };
  caller.round_names = {"convolve: to teams", "convolve: to rows", "convolve: to columns",
                        "convolve: from teams"};
  co_await convolver.Run(caller);
  co_return member.TakeFailures();
}

}  // namespace mpcmatch
