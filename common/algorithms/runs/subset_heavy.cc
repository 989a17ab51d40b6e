#include "common/algorithms/runs/subset_heavy.h"

#include <algorithm>
#include <iterator>
#include <utility>
#include <vector>

#include "common/algorithms/convolution/set_correlation.h"
#include "common/kernels/runs/sparse_matcher.h"

namespace mpcmatch {
namespace {

// A test of SetCorrelation: some instances of one window that are convolved as they are, or one
// trial of an instance whose length is reduced.
struct HeavyTest {
  uint32_t window() const { return instances.front().id.window; }
  SetCorrelation::Shape shape() const {
    return {trial.size(), static_cast<uint32_t>(instances.size())};
  }

  Trial trial;
  bool hashed = false;
  std::vector<InstanceSize> instances;
};

// Asks the machine that computed `bucket` of a hashed test to veto `start` if that failed.
struct BucketQuestion {
  uint32_t test = 0;
  uint32_t bucket = 0;
  uint32_t start = 0;
};

PositionSet HeldCandidates(const SubsetWindows& windows, const InstanceParts& parts,
                           const InstanceSize& instance) {
  return AlignedStarts(parts.Text(instance.id), instance.first_member,
                       windows.Starts(instance.id.window).size());
}

// Runs tests that fit the memory together.
class HeavyBatch {
 public:
  HeavyBatch(Machine& machine, const SubsetWindows& windows, const InstanceParts& parts,
             std::span<const HeavyTest> tests, SubsetVotes& votes)
      : machine_(machine), windows_(windows), parts_(parts), tests_(tests), votes_(votes) {}

  Task<> Run() {
    std::vector<SetCorrelation::Shape> shapes;
    for (const HeavyTest& test : tests_) shapes.push_back(test.shape());
    SetCorrelation correlation(machine_, shapes);
    for (uint32_t test = 0; test < tests_.size(); ++test) AddSets(test, correlation);
    const std::vector<Failures> failures = co_await correlation.Run();

    uint64_t bytes = 0;
    for (const Failures& own : failures) bytes += own.shifts.memory();
    MPC_RESERVE(machine_, memory, bytes);
    if (std::ranges::any_of(tests_, &HeavyTest::hashed)) {
      co_await VetoFailedBuckets(correlation, failures);
    }
    VetoFailedShifts(failures);
  }

 private:
  using Failures = SetCorrelation::Failures;

  void AddSets(uint32_t index, SetCorrelation& correlation) const {
    const HeavyTest& test = tests_[index];
    for (uint32_t pair = 0; pair < test.instances.size(); ++pair) {
      const SetCorrelation::SetId text = {index, pair, SetCorrelation::kText};
      const SetCorrelation::SetId pattern = {index, pair, SetCorrelation::kPattern};
      const InstanceId id = test.instances[pair].id;
      if (!test.hashed) {
        correlation.AddNeighbours(text, parts_.Text(id));
        correlation.AddNeighbours(pattern, parts_.Pattern(id));
        continue;
      }
      for (const uint32_t position : parts_.Text(id)) {
        for (const uint32_t bucket : test.trial.Marks(position)) {
          correlation.AddScattered(text, bucket);
        }
      }
      for (const uint32_t position : parts_.Pattern(id)) {
        correlation.AddScattered(pattern, test.trial.Bucket(position));
      }
    }
  }

  // Where nothing is hashed, a shift is a start.
  void VetoFailedShifts(std::span<const Failures> failures) {
    for (const auto& [test, shifts] : failures) {
      if (tests_[test].hashed) continue;
      const uint32_t window = tests_[test].window();
      for (const PositionWord starts : WordWalk(shifts, {0, windows_.Starts(window).size()})) {
        votes_.Veto(window, starts);
      }
    }
  }

  // Two rounds. A bucket does not tell which starts lie in it, so the candidates are sent there.
  Task<> VetoFailedBuckets(const SetCorrelation& correlation, std::span<const Failures> failures) {
    Relay<BucketQuestion> relay(machine_);
    for (uint32_t test = 0; test < tests_.size(); ++test) {
      if (!tests_[test].hashed) continue;
      const PositionSet candidates = HeldCandidates(windows_, parts_, tests_[test].instances[0]);
      for (const uint32_t start : PositionWalk(candidates)) {
        const uint32_t bucket = tests_[test].trial.Bucket(start);
        relay.Add(correlation.OwnerOf(test, bucket), {test, bucket, start});
      }
    }
    const std::vector<BucketQuestion> questions =
        co_await relay.Deliver("relay candidates", "ask about candidates");
    for (const BucketQuestion& question : questions) {
      const auto own = std::ranges::lower_bound(failures, question.test, {}, &Failures::test);
      MPC_VALIDATE(machine_, own != failures.end() && own->test == question.test);
      if (own->shifts.Count(ExtentAt(question.bucket, 1)) == 0) continue;
      votes_.Veto(tests_[question.test].window(), {question.start / kWordPositions,
                                                   uint64_t{1} << question.start % kWordPositions});
    }
  }

  Machine& machine_;
  const SubsetWindows& windows_;
  const InstanceParts& parts_;
  const std::span<const HeavyTest> tests_;
  SubsetVotes& votes_;
};

// The tests for `instances`, which come by window. Those of a window share a test as far as its
// `memory` allows.
std::vector<HeavyTest> TestsFor(std::span<const InstanceSize> instances,
                                const LengthReducer& reducer, uint64_t span, uint64_t memory) {
  std::vector<HeavyTest> dense;
  std::vector<HeavyTest> hashed;
  for (const InstanceSize& instance : instances) {
    const Reduction reduction = reducer.Choose(instance.text, span);
    if (reduction.hashed) {
      for (uint32_t i = 0; i < reduction.trials; ++i) {
        hashed.push_back({reducer.TrialOf(reduction, i), true, {instance}});
      }
      continue;
    }
    const auto has_room = [&](const HeavyTest& test) {
      SetCorrelation::Shape shape = test.shape();
      ++shape.pairs;
      return test.window() == instance.id.window && shape.Memory() <= memory &&
             shape.pairs <= SetCorrelation::kMostPairs;
    };
    if (dense.empty() || !has_room(dense.back())) dense.push_back({Trial::Dense(span)});
    dense.back().instances.push_back(instance);
  }
  std::ranges::move(hashed, std::back_inserter(dense));
  return dense;
}

}  // namespace

void VoteForHeavyCandidates(const SubsetWindows& windows, const InstanceParts& parts,
                            std::span<const InstanceSize> heavy, SubsetVotes& votes) {
  for (const InstanceSize& instance : heavy) {
    votes.Cast(instance.id, instance.pattern, HeldCandidates(windows, parts, instance));
  }
}

Task<> SolveHeavyInstances(Machine& machine, const SubsetProblem& problem,
                           const SubsetWindows& windows, const InstanceParts& parts,
                           std::span<const InstanceSize> heavy, SubsetVotes& votes) {
  if (heavy.empty()) co_return;
  const std::vector<uint32_t> leading = co_await votes.LeadingWindows();
  std::vector<InstanceSize> needed(heavy.begin(), heavy.end());
  std::erase_if(needed, [&](const InstanceSize& instance) {
    return !std::ranges::binary_search(leading, instance.id.window);
  });

  const uint64_t memory = HeavyBatchMemory(machine, problem.query);
  const std::vector<HeavyTest> tests =
      TestsFor(needed, problem.Reducer(machine), windows.span, memory);
  for (std::span<const HeavyTest> rest = tests; !rest.empty();) {
    size_t count = 1;
    for (uint64_t used = rest[0].shape().Memory(); count < rest.size(); ++count) {
      used += rest[count].shape().Memory();
      if (used > memory) break;
    }
    HeavyBatch batch(machine, windows, parts, rest.first(count), votes);
    co_await batch.Run();
    co_await votes.ApplyVetoes();
    rest = rest.subspan(count);
  }
}

}  // namespace mpcmatch
