#include "coordinator/plan_description.h"

#include <algorithm>
#include <span>
#include <string>

#include "common/algorithms/core/strategy.h"

namespace mpcmatch {
namespace {

// Of the subplans, and of the stages of each. This keeps the description well inside one message.
constexpr size_t kMostNodesShown = 100;

template <typename T>
std::span<const T> Shown(const std::vector<T>& all) {
  return std::span(all).first(std::min(all.size(), kMostNodesShown));
}

void DescribeNode(const PlanNode& node, v1::PlanNode& shown) {
  shown.set_algorithm(std::string(NameOf(node.algorithm)));
  shown.set_pieces(node.pieces.size());
  for (const PlanNode& stage : Shown(node.stages)) DescribeNode(stage, *shown.add_stages());
}

std::string ReasonFor(const Plan& plan, const QueryPatterns& patterns) {
  const Subplan& first = plan.front();
  const Algorithm last = plan.back().root.algorithm;
  const bool one_pattern = patterns.set().size() == patterns.strands();
  if (!one_pattern || last == first.root.algorithm) return first.reason;
  return Cat(first.reason, "; the minus strand uses ", NameOf(last));
}

}  // namespace

v1::Plan DescribePlan(const Plan& plan, const QueryPatterns& patterns, const TextFacts& facts) {
  v1::Plan shown;
  shown.set_algorithm(std::string(NameOf(plan.front().root.algorithm)));
  shown.set_reason(ReasonFor(plan, patterns));
  shown.set_format(facts.format);
  shown.set_text_size(facts.layout.text_size);
  shown.set_block_size(facts.layout.block_size);
  shown.set_machines(facts.layout.machines());
  shown.set_pattern_size((patterns.set().elements.size() + patterns.elements_cut()) /
                         patterns.strands());
  shown.set_patterns(patterns.set().size() / patterns.strands());
  for (const Subplan& subplan : Shown(plan)) {
    v1::PlanNode& node = *shown.add_nodes();
    DescribeNode(subplan.root, node);
    node.set_reason(subplan.reason);
    node.set_patterns(subplan.patterns.size());
    node.set_first_pattern(patterns.IndexOf(subplan.patterns.front()));
  }
  return shown;
}

}  // namespace mpcmatch
