#include "tests/common/algorithms/star/star_search.h"

#include <gtest/gtest.h>

#include "common/algorithms/planner.h"
#include "common/algorithms/star/star_dp.h"
#include "common/algorithms/star/star_graph.h"
#include "common/algorithms/star/star_relay.h"
#include "common/algorithms/star/star_strategies.h"

namespace mpcmatch::test {

bool StarVariant::Takes(const Pattern& pattern, uint64_t block_size) const {
  return StrategyFor(algorithm).estimate(TargetOf(pattern), {{block_size, block_size}}).ok();
}

absl::StatusOr<SearchOutcome> StarVariant::Run(const Pattern& pattern, const Text& text,
                                               const Simulation& simulation) const {
  const auto search = algorithm == Algorithm::kStarDp      ? StarDp
                      : algorithm == Algorithm::kStarGraph ? StarGraph
                                                           : StarRelay;
  Subplan plan{{algorithm}, whole_pattern && pattern.outline.size() <= simulation.block_size};
  if (algorithm == Algorithm::kStarRelay && !plan.whole_pattern) {
    const Target target = TargetOf(pattern);
    const Setting setting{{kMiB, simulation.block_size}};
    if (!stage_for_each_piece) plan.root.stages = PlanRelayStages(target, setting);
    for (size_t k = 0; stage_for_each_piece && k < target.pieces.size(); ++k) {
      const Choice choice =
          ChooseAlgorithm({target.pieces.subspan(k, 1), target.elements}, setting);
      plan.root.stages.push_back({choice.algorithm, ExtentAt(k, 1)});
    }
  }
  return RunSearch(pattern, text, plan, simulation, search);
}

std::ostream& operator<<(std::ostream& out, const StarVariant& variant) {
  return out << variant.name;
}

Counters ExpectReference(const StarVariant& variant, const std::string& source, const Text& text,
                         uint64_t block_size, const PatternOptions& options) {
  const Pattern pattern = MustParse(source, options);
  const auto describe = [&] {
    return Cat(variant.name, " ", source.substr(0, 200), " S=", block_size,
               text.lines ? " in lines " : " in ",
               testing::PrintToString(text.sections).substr(0, 2000));
  };
  const absl::StatusOr<SearchOutcome> outcome =
      variant.Run(pattern, text, {.block_size = block_size});
  if (!outcome.ok()) {
    ADD_FAILURE() << outcome.status() << ": " << describe();
    return {};
  }
  EXPECT_EQ(outcome->matches, ReferenceMatches(pattern, text)) << describe();
  return outcome->counters;
}

std::string PrefixFreeSource(Random& random, size_t most_pieces, size_t longest) {
  while (true) {
    std::string source;
    for (size_t pieces = random.Between(2, most_pieces); pieces > 0; --pieces) {
      source +=
          random.String(random.OneIn(2) ? "ab" : "aaaaaaab", random.Between(1, longest)) + '*';
    }
    if (ArePiecesPrefixFree(TargetOf(MustParse(source)))) return source;
  }
}

std::string Repeated(const std::string& part, size_t count) {
  std::string all;
  while (count-- > 0) all += part;
  return all;
}

}  // namespace mpcmatch::test
