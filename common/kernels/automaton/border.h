// All that the text on the right of a position means to the matches that start on its left.
//
// A match that crosses the position has taken the last character before it in some state, and
// leaves that state at once or, if it has a counter, some characters later. That state and that
// distance are an *exit*. A *border* says for each exit where the match then ends, if it does.
//
// A machine cannot tell that from its own block if the match may run through it. It then gives the
// exits at the block's far end on which the answer is *pending*. Such a border is a *summary* of
// the block, and two summaries in a row compose to one. For `(CAG)+T` and the block `GCAGC`:
//
//   exit at its beginning    ends at
//   after A                  wherever the exit "after C" at its far end does
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/kernels/automaton/automaton.h"

namespace mpcmatch {

inline constexpr uint64_t kNoEnd = UINT64_MAX;

// The exits of an automaton are numbered by state, and then by distance.
using ExitId = uint16_t;

// A summary may list each exit for each exit. This many keep it below 8 MiB.
inline constexpr uint64_t kMostSummarisedExits = 2048;

// Exits of one state that all lead to the same end.
struct Exits {
  StateId state = 0;
  uint32_t nearest = 0;
  uint32_t farthest = 0;
  // The match ends where the first of `pending` that has an end says, or the earliest of them if
  // the automaton ends earliest. If none has one, it ends at `end`.
  std::vector<ExitId> pending;
  uint64_t end = kNoEnd;

  friend bool operator==(const Exits&, const Exits&) = default;
};

// Exits that lead to no match are left out. Those of one state come by falling distance.
using Border = std::vector<Exits>;

uint64_t CountExits(const Automaton& automaton);

// Whether nothing is pending.
bool IsResolved(const Border& border);

// The summary of no text: each exit is pending on itself.
// REQUIRES: there are at most kMostSummarisedExits.
Border IdentityBorder(const Automaton& automaton);

// Every exit is pending on the first. That is enough to learn whether a border can be resolved.
Border UnknownBorder(const Automaton& automaton);

// The summary of the text of `left`, and then that of `right`.
// REQUIRES: `left` comes from IdentityBorder.
Border Compose(const Automaton& automaton, const Border& left, const Border& right);

// Whether `border`, such as one from a message, is one of `automaton`.
bool FitsAutomaton(const Border& border, const Automaton& automaton);

}  // namespace mpcmatch
