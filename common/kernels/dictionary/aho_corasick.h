// Finds many literals in O(text + hits), whatever they and the text are (Aho and Corasick, 1975).
//
// The automaton is a trie of the literals, and its state is the longest suffix of what it has read
// that is a path in the trie. Where the next byte leads nowhere, a *failure link* gives the next
// shorter one, so no byte is read twice. The usual automaton reports hits by their ends. This one
// holds the literals reversed and reads the text backwards, so a state tells what *starts* at its
// position: with `he` and `hers`, reading `ushers` from the right reaches `sreh` at the `h`, and a
// link leads from there to `eh`. One number for each start thus stands for any number of hits.
#pragma once

#include <memory>

#include "common/kernels/dictionary/entry_group.h"

namespace mpcmatch {

// Takes 16 bytes for each different suffix of the members. REQUIRES: they are literal.
absl::StatusOr<std::unique_ptr<const EntryGroup>> CompileAhoCorasick(const EntryList& list,
                                                                     const GroupMembers& members);

}  // namespace mpcmatch
