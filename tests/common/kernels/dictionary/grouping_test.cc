#include "common/kernels/dictionary/grouping.h"

#include "tests/common/kernels/dictionary/entries.h"

namespace mpcmatch::test {
namespace {

std::vector<GroupPlan> PlansFor(Entries& entries) {
  return *PlanGroups(entries.list(), LetterModel(entries.list()));
}

TEST(Grouping, KeepsAwkwardEntriesFromTheRest) {
  Random random;
  std::vector<std::string> sources = RandomSources(random, 1000, "abcdefghijklmnopqrst", 8, 20);
  sources.insert(sources.end(), {"e", std::string(10'000, 'a'), "a??????????b"});
  Entries entries(sources);
  const std::vector<GroupPlan> plans = PlansFor(entries);
  ASSERT_EQ(plans.size(), 2);
  EXPECT_EQ(plans[0].method, GroupMethod::kFiltered);
  EXPECT_EQ(plans[0].key.size, 8);
  EXPECT_EQ(plans[0].key.stride, 4);
  EXPECT_EQ(plans[1].method, GroupMethod::kSeparate);
  EXPECT_EQ(plans[1].members.size(), 3);
}

TEST(Grouping, KeepsAFewShortKeysFromWeakeningManyInDna) {
  Random random;
  std::vector<std::string> sources = RandomSources(random, 50'000, "acgt", 13, 13);
  std::ranges::copy(RandomSources(random, 300, "acgt", 9, 9), std::back_inserter(sources));
  Entries entries(sources);
  const std::vector<GroupPlan> plans = PlansFor(entries);
  ASSERT_EQ(plans.size(), 2);
  EXPECT_EQ(plans[1].key.size, 13);
}

TEST(Grouping, SamplesLongGramsOfDna) {
  Random random;
  Entries entries(RandomSources(random, 1000, "acgt", 23, 23));
  const std::vector<GroupPlan> plans = PlansFor(entries);
  ASSERT_EQ(plans.size(), 1);
  EXPECT_EQ(plans[0].key.stride, 8);
  EXPECT_EQ(plans[0].key.gram_size(), 16);
}

TEST(Grouping, GivesBitRowsToEntriesThatMatchEverywhere) {
  Random random;
  Entries entries(RandomSources(random, 1000, "acgtacgt?#", 4, 6));
  const std::vector<GroupPlan> plans = PlansFor(entries);
  ASSERT_EQ(plans.size(), 1);
  EXPECT_EQ(plans[0].method, GroupMethod::kBitRows);
}

}  // namespace
}  // namespace mpcmatch::test
