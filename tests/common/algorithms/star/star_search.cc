#include "tests/common/algorithms/star/star_search.h"

#include <gtest/gtest.h>

#include "common/algorithms/star/star_dp.h"
#include "common/algorithms/star/star_graph.h"
#include "common/algorithms/star/star_plan.h"
#include "common/algorithms/star/star_relay.h"

namespace mpcmatch::test {

bool StarVariant::Takes(const Pattern& pattern, uint64_t block_size) const {
  return ForceStarPlan(pattern, {block_size, block_size}, algorithm).ok();
}

absl::StatusOr<SearchOutcome> StarVariant::Run(const Pattern& pattern, const Text& text,
                                               const Simulation& simulation) const {
  const auto search = algorithm == Algorithm::kStarDp      ? StarDp
                      : algorithm == Algorithm::kStarGraph ? StarGraph
                                                           : StarRelay;
  const bool fits = pattern.outline.size() <= simulation.block_size;
  return RunSearch(pattern, text, {algorithm, whole_pattern && fits}, simulation, search);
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
    if (ArePiecesPrefixFree(MustParse(source))) return source;
  }
}

std::string Repeated(const std::string& part, size_t count) {
  std::string all;
  while (count-- > 0) all += part;
  return all;
}

}  // namespace mpcmatch::test
