#include "common/algorithms/runs/subset_heavy.h"

#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "common/algorithms/convolution/convolution.h"
#include "common/kernels/runs/sparse_matcher.h"

namespace mpcmatch {
namespace {

struct HeavyInstance {
  // Of one trial: its points, a term for each mark and for the pattern, and a point wanted for each
  // candidate.
  uint64_t TrialMemory() const {
    const uint64_t terms = size.members() + size.text * uint64_t{reduction.hashed ? 2U : 1U};
    return reduction.size * kConvolutionBytesPerPoint + terms * kConvolutionBytesPerTerm;
  }

  InstanceSize size;
  Reduction reduction;
  std::span<const uint32_t> text;  // This machine's parts.
  std::span<const uint32_t> pattern;
  PositionSet candidates;
};

struct HeavyTrial {
  HeavyInstance* instance;
  Trial trial;
};

// One round. The marks of the hashed trials, as convolution << 32 | bucket. Each comes to one
// machine once, however many members made it: the convolution would add them up.
Task<std::vector<uint64_t>> MergeHashedMarks(Machine& machine, std::span<const HeavyTrial> trials,
                                             uint64_t seed) {
  Parcels<uint64_t> parcels;
  for (uint64_t i = 0; i < trials.size(); ++i) {
    if (!trials[i].instance->reduction.hashed) continue;
    for (const uint32_t position : trials[i].instance->text) {
      for (const uint32_t bucket : trials[i].trial.Marks(position)) {
        const uint64_t mark = i << 32 | bucket;
        parcels.Add(MachineFor(machine, mark, seed), mark);
      }
    }
  }
  std::vector<uint64_t> marks = co_await AllToAll(machine, parcels, "merge marks");
  std::ranges::sort(marks);
  marks.erase(std::unique(marks.begin(), marks.end()), marks.end());
  co_return marks;
}

ConvolutionBatch BatchOfTrials(std::span<const HeavyTrial> trials,
                               const std::vector<uint64_t>& hashed_marks) {
  ConvolutionBatch batch;
  for (const uint64_t mark : hashed_marks) batch.left.push_back({mark >> 32, mark & UINT32_MAX, 1});
  for (uint64_t i = 0; i < trials.size(); ++i) {
    const HeavyInstance& instance = *trials[i].instance;
    const Trial& trial = trials[i].trial;
    if (i == 0 || batch.shapes.back().size != trial.size()) {
      batch.shapes.push_back({trial.size(), 0});
    }
    ++batch.shapes.back().count;
    if (!instance.reduction.hashed) {
      for (const uint32_t position : instance.text) batch.left.push_back({i, position, 1});
    }
    for (const uint32_t position : instance.pattern) {
      batch.right.push_back({i, trial.MirroredBucket(position), 1});
    }
    for (const uint64_t start : PositionWalk(instance.candidates)) {
      batch.wanted.push_back({i, trial.Bucket(start), 1});
    }
  }
  return batch;
}

// Five rounds. Strikes out the candidates at which a member of the pattern lands on no mark.
Task<> RunHeavyTrials(Machine& machine, std::span<const HeavyTrial> trials, uint64_t seed) {
  const std::vector<uint64_t> marks = co_await MergeHashedMarks(machine, trials, seed);
  ConvolutionBatch batch = BatchOfTrials(trials, marks);
  const std::vector<Complex> hits = co_await Convolve(machine, std::move(batch));

  // The trials of an instance all asked for the same candidates, so these change only at the end.
  std::vector<PositionSet> passed(trials.size());
  auto hit = hits.begin();
  for (size_t i = 0; i < trials.size(); ++i) {
    const HeavyInstance& instance = *trials[i].instance;
    for (const uint64_t start : PositionWalk(instance.candidates)) {
      if ((hit++)->real() > instance.size.pattern - 0.5) passed[i].Add(start);
    }
  }
  for (size_t i = 0; i < trials.size(); ++i) {
    PositionSet& candidates = trials[i].instance->candidates;
    candidates = CommonPositions(candidates, passed[i]);
  }
}

}  // namespace

Task<> SolveHeavyInstances(Machine& machine, const SubsetProblem& problem,
                           const SubsetWindows& windows, const InstanceParts& parts,
                           std::span<const InstanceSize> heavy, SubsetVotes& votes) {
  const LengthReducer& reducer = problem.Reducer(machine);
  std::vector<HeavyInstance> instances;
  for (const InstanceSize& size : heavy) {
    MPC_VALIDATE(machine, size.id.window < windows.count() && size.text <= windows.span);
    const std::span<const uint32_t> text = parts.Text(size.id);
    instances.push_back(
        {size, reducer.Choose(size.text, windows.span), text, parts.Pattern(size.id),
         AlignedStarts(text, size.first_member, windows.Starts(size.id.window).size())});
  }
  // So that a batch has few shapes.
  std::ranges::stable_sort(instances, {},
                           [](const HeavyInstance& instance) { return instance.reduction.size; });

  const uint64_t seed = problem.query.seed[0];
  const uint64_t memory = HeavyBatchMemory(machine, problem.query);
  std::vector<HeavyTrial> batch;
  uint64_t used = 0;
  for (HeavyInstance& instance : instances) {
    for (uint32_t i = 0; i < instance.reduction.trials; ++i) {
      if (!batch.empty() && used + instance.TrialMemory() > memory) {
        co_await RunHeavyTrials(machine, batch, seed);
        batch.clear();
        used = 0;
      }
      batch.push_back({&instance, reducer.TrialOf(instance.reduction, i)});
      used += instance.TrialMemory();
    }
  }
  if (!batch.empty()) co_await RunHeavyTrials(machine, batch, seed);
  for (const HeavyInstance& instance : instances) {
    votes.Cast(instance.size.id, instance.size.pattern, instance.candidates);
  }
}

}  // namespace mpcmatch
