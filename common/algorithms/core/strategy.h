#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/algorithms/core/match_cursor.h"
#include "common/algorithms/core/plan.h"
#include "common/algorithms/core/subquery.h"
#include "common/base/status.h"
#include "common/mpc/task.h"

// All that the planner and the workers know of an algorithm. To add one, give it a value of
// Algorithm, define its Strategy in its folder, and add that to the list in strategies.cc.

namespace mpcmatch {

// A machine keeps a few words for each element, and a worker may have thousands of machines. Up to
// this many elements, a pattern is taken to fit any memory.
inline constexpr uint64_t kLightPatternSize = 4096;

// The text and the cluster that a plan is for.
struct Setting {
  // The working memory that one subplan should take on a machine. All machines hold theirs at once,
  // for both strands and beside other jobs.
  uint64_t MemoryPerMachine() const {
    return memory / 4 / std::max<uint64_t>(layout.machines(), 1);
  }

  Layout layout;
  uint64_t memory = UINT64_MAX;  // The sum of the workers' limits.
};

// The pieces that an algorithm is asked to find.
struct Target {
  std::span<const Element> ElementsOf(const Piece& piece) const {
    return elements.subspan(piece.begin, piece.size);
  }
  uint64_t size() const { return SizeOf(pieces); }

  std::span<const Piece> pieces;
  std::span<const Element> elements;  // Those that Piece::begin counts in.
  Tolerance tolerance;
};

// How an algorithm would search for a target, and at what cost.
struct Estimate {
  // The time, in vector scans of the text. It is rough, and only serves to rank algorithms.
  uint64_t scans = 0;
  // What each machine must hold at once. Work that can be cut into waves does not count.
  uint64_t memory = 0;
  bool whole_pattern = false;
  std::vector<PlanNode> stages;
  std::string reason;  // Why this is the choice, if it is.
};

struct Strategy {
  Algorithm algorithm;
  std::string_view name;
  // Whether one subplan may hold several patterns.
  bool takes_many = false;
  // Whether it takes the patterns that are kept as trees, and those only. They have no pieces.
  bool takes_trees = false;
  // Whether it minds a Tolerance. It then takes only patterns of one length.
  bool takes_tolerance = false;
  // Whether a piece may have sets.
  bool takes_sets = true;

  // Fails with INVALID_ARGUMENT if the algorithm cannot take the target. The message says why and
  // what to do, and follows the words "algorithm NAME".
  absl::StatusOr<Estimate> (*estimate)(const Target& target, const Setting& setting);

  // A worker's check on its orders: whether `run` may be given `node`, which is for `pieces`.
  bool (*accepts)(const PlanNode& node, std::span<const Piece> pieces, bool whole_pattern);

  // The program that every machine runs. What all machines of a worker would derive alike from the
  // query, it builds once with Subquery::Shared.
  Task<MatchCursorPtr> (*run)(Machine& machine, const Subquery& query, const PlanNode& node);
};

// Every algorithm, in the order of Algorithm.
std::span<const Strategy* const> Strategies();

// REQUIRES: `algorithm` is that of one of Strategies().
const Strategy& StrategyFor(Algorithm algorithm);

inline std::string_view NameOf(Algorithm algorithm) {
  return algorithm == Algorithm::kAuto ? "auto" : StrategyFor(algorithm).name;
}

// Strategy::run for an algorithm that finds the spans of one pattern.
template <Task<SpanCursorPtr> (*kFind)(Machine&, const Subquery&)>
Task<MatchCursorPtr> RunOnPattern(Machine& machine, const Subquery& query,
                                  const PlanNode& /*node*/) {
  SpanCursorPtr spans = co_await kFind(machine, query);
  co_return MatchesOfPattern(machine, query.plan.patterns.front(), std::move(spans));
}

// The same for one that finds the spans of one piece.
template <Task<SpanCursorPtr> (*kFind)(Machine&, const Subquery&, const Piece&)>
Task<MatchCursorPtr> RunOnPiece(Machine& machine, const Subquery& query, const PlanNode& node) {
  SpanCursorPtr spans = co_await kFind(machine, query, query.PiecesOf(node).front());
  co_return MatchesOfPattern(machine, query.plan.patterns.front(), std::move(spans));
}

}  // namespace mpcmatch
