#pragma once

#include "common/algorithms/core/strategy.h"

// The algorithms for one pattern with `*`.

namespace mpcmatch {

extern const Strategy kStarDpStrategy;
extern const Strategy kStarGraphStrategy;
extern const Strategy kStarRelayStrategy;

// Whether all pieces are literals and none is a prefix of another. A piece that appears twice is a
// prefix of itself. Takes O(size * log(pieces)) time.
bool ArePiecesPrefixFree(const Target& target);

// The stages of a relay in which no machine holds the whole pattern. The first piece, and every
// piece that is too long to hand from machine to machine, is a stage of its own, for which the
// planner chooses an algorithm. The relay itself takes the others, up to a block's worth at a time.
std::vector<PlanNode> PlanRelayStages(const Target& target, const Setting& setting);

}  // namespace mpcmatch
