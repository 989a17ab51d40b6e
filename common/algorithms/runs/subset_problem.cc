#include "common/algorithms/runs/subset_problem.h"

#include <algorithm>
#include <bit>

#include "common/algorithms/convolution/set_correlation.h"
#include "common/kernels/runs/sparse_matcher.h"

namespace mpcmatch {
namespace {

// A solver leaves room for the others that its worker runs at the same time.
constexpr uint64_t kSolversAtOnce = 8;

// What the convolution of one instance takes for each position of its span.
constexpr uint64_t kHeavyBytesPerPosition = SetCorrelation::Shape{.size = 1, .pairs = 1}.Memory();

}  // namespace

const LengthReducer& SubsetProblem::Reducer(const Machine& machine) const {
  return query.Shared<LengthReducer>(0, [&] {
    const auto searches = static_cast<double>(query.pieces_in_job);
    return LengthReducer(query.seed, searches * std::max(machine.layout().text_size, text.size));
  });
}

uint64_t LargestLightRing(const Subquery& query) {
  return std::bit_floor(query.machine_memory / kSolversAtOnce / SparseMatcher::kBytesPerBucket);
}

// Half of the memory, since the wave's members stay. The sets are sent from where the text is, so
// they spread over the workers only if those of a block, which is in two windows, fit one.
uint64_t HeavyBatchMemory(const Machine& machine, const Subquery& query) {
  const bool spreads =
      2 * machine.layout().block_size * kHeavyBytesPerPosition <= query.machine_memory;
  return (spreads ? query.wave_memory : query.machine_memory) / 2;
}

uint64_t LargestHeavySpan(const Machine& machine, const Subquery& query) {
  // Positions in a window have 32 bits.
  constexpr uint64_t kLargest = uint64_t{1} << 31;
  const uint64_t fitting = HeavyBatchMemory(machine, query) / kHeavyBytesPerPosition;
  return std::bit_floor(std::min(fitting, kLargest));
}

}  // namespace mpcmatch
