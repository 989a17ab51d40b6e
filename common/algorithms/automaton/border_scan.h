// Tells each machine what the text after its block means to the matches that leave the block.
//
// Each machine works out the border at the beginning of its block (kernels/automaton/border.h).
// Most are resolved at once. A block that a match may run through has only a summary, and such
// blocks form *chains*, each of which ends before a resolved one. In round k, a machine in a chain
// composes its summary with that of the machine 2^k further on:
//
//   block        0      1      2      3        * is resolved
//   at first     0      1      2      3*
//   round 0      0-1    1-2    2-3*   3*
//   round 1      0-3*   1-3*   2-3*   3*
//
// An automaton with more than kMostSummarisedExits has no summaries. Its borders are relayed along
// a chain instead, one block in each round.
#pragma once

#include <cstdint>
#include <span>

#include "common/kernels/automaton/automaton_scanner.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

struct ResolvedBorders {
  Borders at_end;  // Empty unless a record goes on into the next block.
  MemoryBudget::Reservation memory;
};

// For the automata whose indexes are `wanted`. Rounds: 3 + log2(1 + the longest chain), rounded up,
// and one more for each block of the longest chain that is relayed.
Task<ResolvedBorders> ScanBorders(Machine& machine, std::span<const Automaton> automata,
                                  std::span<const uint32_t> wanted, const Margins& margins);

}  // namespace mpcmatch
