#include "common/algorithms/search.h"

#include <utility>
#include <vector>

#include "common/algorithms/core/strategy.h"

namespace mpcmatch {

Task<MatchCursorPtr> Search(Machine& machine, const Query& query) {
  std::vector<MatchCursorPtr> cursors;
  for (const Subquery& subquery : query) {
    const PlanNode& root = subquery.plan.root;
    MatchCursorPtr cursor = co_await StrategyFor(root.algorithm).run(machine, subquery, root);
    cursors.push_back(std::move(cursor));
  }
  co_return MergeCursors(machine, std::move(cursors));
}

}  // namespace mpcmatch
