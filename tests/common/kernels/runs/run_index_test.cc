#include "common/kernels/runs/run_index.h"

#include <gtest/gtest.h>

namespace mpcmatch {
namespace {

TEST(RunIndex, GivesEveryRunThatItCountedAfterTheLettersTurnToZeros) {
  bool zeros = false;
  const RunIndex index(3000, [&zeros](size_t offset, std::span<RunLetter> out) {
    for (RunLetter& letter : out) letter = zeros ? 0 : offset++ / 3 % 2;
  });
  ASSERT_EQ(index.run_count(), 1000);
  zeros = true;
  std::vector<BlockRun> runs;
  for (uint32_t run = 0; run < 1000; ++run) {
    const uint32_t place = run - index.Decode(run, runs);
    ASSERT_LT(place, runs.size());
    EXPECT_LT(runs[place].begin, runs[place].end);
    EXPECT_LE(runs[place].end, 3000);
  }
}

}  // namespace
}  // namespace mpcmatch
