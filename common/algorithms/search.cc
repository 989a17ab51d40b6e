#include "common/algorithms/search.h"

#include <optional>
#include <utility>
#include <vector>

#include "common/algorithms/core/strategy.h"
#include "common/algorithms/skip/skipping_cursor.h"

namespace mpcmatch {
namespace {

// A query that serves many segments may meet one that is shorter than a pattern.
bool IsOverlong(const Subquery& subquery, const Layout& layout) {
  return subquery.plan.patterns.size() == 1 && subquery.trees.empty() &&
         SizeOf(subquery.outline.pieces) > layout.text_size + subquery.outline.tolerance.Slack();
}

MatchCursorPtr UseIndexIfAny(const Machine& machine, const Query& query, MatchCursorPtr matches) {
  if (machine.block().skip_index.empty()) return matches;
  std::vector<const RequiredGrams*> required;
  for (const Subquery& subquery : query) {
    const auto& grams = subquery.Shared<std::optional<RequiredGrams>>(
        0, [&subquery] { return RequiredGrams::Of(subquery); });
    if (!grams) return matches;
    required.push_back(&*grams);
  }
  return SkipByIndex(machine, std::move(required), std::move(matches));
}

}  // namespace

Task<MatchCursorPtr> Search(Machine& machine, const Query& query) {
  std::vector<MatchCursorPtr> cursors;
  for (const Subquery& subquery : query) {
    if (IsOverlong(subquery, machine.layout())) continue;
    const PlanNode& root = subquery.plan.root;
    MatchCursorPtr cursor = co_await StrategyFor(root.algorithm).run(machine, subquery, root);
    cursors.push_back(std::move(cursor));
  }
  co_return UseIndexIfAny(machine, query, MergeCursors(machine, std::move(cursors)));
}

}  // namespace mpcmatch
