// Sorts the entries of a dictionary into a few groups, and picks a method for each.
//
// A prefilter is only as good as the shortest key in its group, and every group costs a pass over
// the text. So entries are put into bands by the longest key that they could offer (0, 1, 2 to 3, 4
// to 7, 8 to 15, more), and a band joins the one below it only if the shorter key brings less work
// than a pass. Of `e` and a thousand long words, `e` gets a scan of its own, and the words share a
// prefilter that skips three bytes in four. Literal entries never share a prefilter with others,
// nor very long ones with short ones, because their fallbacks differ in kind or in cost.
#pragma once

#include <vector>

#include "common/kernels/dictionary/entry_group.h"
#include "common/kernels/dictionary/key_filter.h"
#include "common/kernels/dictionary/letter_model.h"

namespace mpcmatch {

enum class GroupMethod { kSeparate, kBitRows, kFiltered };

struct GroupPlan {
  GroupMethod method;
  KeyShape key;  // For kFiltered.
  GroupMembers members;
};

// Every entry is in one group. Their number is bounded by a constant, and so is the size of those
// that are not filtered.
absl::StatusOr<std::vector<GroupPlan>> PlanGroups(const EntryList& list,
                                                  const LetterModel& letters);

}  // namespace mpcmatch
