#include "common/wire/query_codec.h"

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "common/algorithms/planner.h"
#include "tests/support/reference.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {
namespace {

constexpr Layout kCodecLayout{kMiB, 4 * kKiB};

class QueryCodec : public testing::Test {
 protected:
  const PatternSet patterns_ = MustParseAll({"a", "b+", "c{5000}*d*e?{5000}", "[fg]*h", "i", "j"});
  Plan plan_ = *MakePlan(patterns_, {kCodecLayout}, Algorithm::kAuto);

  absl::Status Send() { return SendQuery(plan_, patterns_, kCodecLayout, stream_, query_); }

  std::string stream_;
  Query query_;
};

TEST_F(QueryCodec, CarriesThePlanAsATree) {
  ASSERT_EQ(Send(), absl::OkStatus());
  ASSERT_EQ(query_.size(), 2);
  EXPECT_EQ(query_[0].plan.patterns, (std::vector<PatternId>{0, 1, 3, 4, 5}));
  EXPECT_EQ(query_[0].whole_pattern.size(), 6);
  std::string stages;
  for (const PlanNode& stage : query_[1].plan.root.stages) {
    stages += Cat(NameOf(stage.algorithm), ":", SizeOf(query_[1].PiecesOf(stage)), " ");
  }
  EXPECT_EQ(stages, "fingerprint:5000 star-relay:1 fft:5001 ");
}

TEST_F(QueryCodec, RefusesAStageThatItsAlgorithmCannotTake) {
  plan_[1].root.stages[2].algorithm = Algorithm::kFingerprint;
  EXPECT_TRUE(absl::IsInvalidArgument(Send()));
}

TEST_F(QueryCodec, RefusesStagesThatLeaveOutAPiece) {
  plan_[1].root.stages.pop_back();
  EXPECT_TRUE(absl::IsInvalidArgument(Send()));
}

TEST_F(QueryCodec, RefusesManyPatternsForAnAlgorithmThatTakesOne) {
  plan_[0].root.algorithm = Algorithm::kStarDp;
  EXPECT_TRUE(absl::IsInvalidArgument(Send()));
}

TEST(QueryCodecWithATolerance, RefusesWhatTheAlgorithmOrThePatternsCannotTake) {
  PatternSet patterns =
      MustParseAll({"abcd"}, {.tolerance = {.most = 1, .measure = Measure::kEdits}});
  const auto send = [&patterns](Algorithm algorithm) {
    std::string stream;
    Query query;
    const Plan plan = {{.root = {algorithm, {0, 1}}, .patterns = {0}}};
    return SendQuery(plan, patterns, kCodecLayout, stream, query).code();
  };
  EXPECT_EQ(send(Algorithm::kInexactScan), absl::StatusCode::kOk);
  EXPECT_EQ(send(Algorithm::kCover), absl::StatusCode::kInvalidArgument);
  patterns.tolerance.exact_suffix = 3;
  EXPECT_EQ(send(Algorithm::kInexactScan), absl::StatusCode::kInvalidArgument);
}

TEST(QueryBytesPerMachine, CountsTheTableOfPieces) {
  constexpr size_t kPieces = 50'000;
  std::string source;
  for (size_t i = 0; i < kPieces; ++i) source += Cat(kPieces + i, "*");
  const PatternSet patterns = MustParseAll({source});
  const Plan plan = *MakePlan(patterns, {kCodecLayout}, Algorithm::kStarGraph);
  const uint64_t bytes = QueryBytesPerMachine(EncodeQuerySetup(plan, patterns, {}), kCodecLayout);
  EXPECT_EQ(bytes, 4 + 8 * kPieces + 2 * kCodecLayout.block_size);
}

}  // namespace
}  // namespace mpcmatch::test
