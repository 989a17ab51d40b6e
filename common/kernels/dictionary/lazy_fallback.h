#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>

#include "common/kernels/dictionary/entry_group.h"

namespace mpcmatch {

// The method that bounds the worst case of a filtered group. Its tables may be many times the size
// of the filter's, so they are built only when all scanners together have wasted as much work as
// building takes. That at most doubles the waste, and a few repeats in a genome never get there.
// Thread-safe.
class LazyFallback {
 public:
  LazyFallback(const EntryList& list, GroupMembers members);

  // What it costs, in the units of WorkBudget.
  int64_t work_per_start() const { return work_per_start_; }
  // The size of the longest member.
  size_t longest() const { return longest_; }

  // Counts `work` as wasted, and returns the fallback. Null if it is not yet worth building, or if
  // the memory budget refuses it; it is then tried again after as much waste.
  const EntryGroup* GetAfterWasting(uint64_t work) const;

 private:
  const EntryList list_;
  const GroupMembers members_;
  bool literal_ = true;
  size_t longest_ = 0;
  int64_t work_per_start_;
  uint64_t work_to_build_;

  mutable std::mutex mutex_;
  mutable uint64_t wasted_ = 0;
  mutable std::unique_ptr<const EntryGroup> built_;
};

}  // namespace mpcmatch
