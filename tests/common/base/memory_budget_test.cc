#include "common/base/memory_budget.h"

#include <gtest/gtest.h>

namespace mpcmatch {
namespace {

using Spare = MemoryBudget::Spare;

TEST(MemoryBudget, RefusesWhatPassesTheLimitAndRemembersItsPeak) {
  MemoryBudget memory(100);
  {
    const auto most = memory.Reserve(70);
    EXPECT_TRUE(absl::IsResourceExhausted(memory.Reserve(31).status()));
    EXPECT_TRUE(memory.Reserve(20).ok());
    EXPECT_EQ(memory.used(), 70);
  }
  EXPECT_EQ(memory.used(), 0);
  EXPECT_EQ(memory.peak(), 90);
}

TEST(MemoryBudget, GivesEachUseOfSpareMemoryItsOwnShare) {
  MemoryBudget memory(800);
  auto tables = memory.ReserveSpare(Spare::kTables, 100);
  const auto windows = memory.ReserveSpare(Spare::kWindows, 100);
  EXPECT_TRUE(tables && windows);
  EXPECT_FALSE(memory.ReserveSpare(Spare::kTables, 1));
  EXPECT_TRUE(memory.Reserve(600).ok());
  EXPECT_FALSE(memory.Reserve(601).ok());
  tables.reset();
  EXPECT_TRUE(memory.ReserveSpare(Spare::kTables, 100));
}

TEST(MemoryBudget, HasNothingToSpareWhileJobsHoldIt) {
  MemoryBudget memory(800);
  {
    const auto job = memory.Reserve(750);
    EXPECT_FALSE(memory.ReserveSpare(Spare::kWindows, 51));
  }
  EXPECT_TRUE(memory.ReserveSpare(Spare::kWindows, 100));
}

}  // namespace
}  // namespace mpcmatch
