#pragma once

#include <string>
#include <vector>

#include "common/kernels/extent.h"
#include "common/pattern/pattern_set.h"

// How the patterns of a query will be searched for. A plan is a tree: the query's patterns are
// split among subplans, and the algorithm of a subplan may leave some pieces to other algorithms.
//
//   plan for 1,000 enzymes and a{9000000}*b*c
//     dictionary    the enzymes
//     star-relay    a{9000000}*b*c
//       fingerprint   a{9000000}
//       star-relay    b*c

namespace mpcmatch {

// In the order of the public API's enum.
enum class Algorithm {
  kAuto,
  kCover,
  kFingerprint,
  kFft,
  kRuns,
  kStarDp,
  kStarGraph,
  kStarRelay,
  kDictionary,
  kAutomaton,
  kInexactScan,
  kInexactSeeds,
  kInexactFft
};

// One algorithm at work on consecutive pieces.
struct PlanNode {
  Algorithm algorithm = Algorithm::kCover;  // Never kAuto.
  Extent pieces;                            // Among those of the subplan's patterns.
  std::vector<PlanNode> stages;             // If there are any, they divide `pieces` in order.
};

// The search for some of a query's patterns.
struct Subplan {
  PlanNode root;
  // Every machine is given all elements, rather than one block of them.
  bool whole_pattern = true;
  // The algorithms may try something cheaper first, and skip their rounds if that settles the
  // answer. Never set when the user forced the algorithm.
  bool shortcuts = false;
  std::vector<PatternId> patterns;  // Rising.
  std::string reason;
};

// No pattern is in two subplans. They run one after the other, and their matches are merged.
using Plan = std::vector<Subplan>;

}  // namespace mpcmatch
