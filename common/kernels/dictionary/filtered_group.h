// Finds many entries by prefilter and verification, and falls back when that costs too much.
//
// The prefilter (key_filter.h) names the positions where some entry's key may stand, a hash table
// (key_table.h) names those entries, and they are compared with the text. On ordinary text few
// positions are candidates. But with entries like `aaa…ab` and the text `aaa…`, all are, and each
// takes long to refute. So verification draws on a budget that the text and the hits refill. When
// it runs out, a fallback with a worst-case bound takes over for a stretch of the text:
// Aho-Corasick if the entries are literal, and otherwise a scan for each.
#pragma once

#include <memory>

#include "common/kernels/dictionary/entry_group.h"
#include "common/kernels/dictionary/key_filter.h"
#include "common/kernels/dictionary/letter_model.h"

namespace mpcmatch {

// REQUIRES: each member's LongestKey is at least key.size.
absl::StatusOr<std::unique_ptr<const EntryGroup>> CompileFilteredGroup(const EntryList& list,
                                                                       GroupMembers members,
                                                                       KeyShape key,
                                                                       const LetterModel& letters);

}  // namespace mpcmatch
