#include "common/kernels/dictionary/lazy_fallback.h"

#include <algorithm>
#include <utility>

#include "common/kernels/dictionary/aho_corasick.h"
#include "common/kernels/dictionary/separate_group.h"

namespace mpcmatch {
namespace {

// In the units of WorkBudget. A step of the automaton is a search among a node's children, and a
// cache miss or two once it has more nodes than the second level holds.
constexpr int64_t kCachedStepWork = 16;
constexpr int64_t kUncachedStepWork = 32;
constexpr uint64_t kMaxCachedNodes = uint64_t{64} * 1024;
constexpr uint64_t kNodeBuildWork = 32;
// So many scans for one entry each take a unit for a start, when their prefilters work.
constexpr int64_t kScansPerUnit = 8;
constexpr uint64_t kMatcherBuildWork = 8192;

}  // namespace

LazyFallback::LazyFallback(const EntryList& list, GroupMembers members)
    : list_(list), members_(std::move(members)) {
  uint64_t elements = 0;
  for (const uint32_t number : members_) {
    const std::span entry = list.ElementsOf(number);
    elements += entry.size();
    longest_ = std::max(longest_, entry.size());
    literal_ = literal_ && IsLiteral(entry);
  }
  if (literal_) {
    work_per_start_ = elements <= kMaxCachedNodes ? kCachedStepWork : kUncachedStepWork;
    work_to_build_ = kNodeBuildWork * elements;
  } else {
    work_per_start_ = kCachedStepWork + members_.size() / kScansPerUnit;
    work_to_build_ = kMatcherBuildWork * members_.size() + elements;
  }
}

const EntryGroup* LazyFallback::GetAfterWasting(uint64_t work) const {
  const std::lock_guard lock(mutex_);
  wasted_ += work;
  if (built_ == nullptr && wasted_ >= work_to_build_) {
    wasted_ = 0;
    auto group =
        literal_ ? CompileAhoCorasick(list_, members_) : CompileSeparateGroup(list_, members_);
    if (group.ok()) built_ = *std::move(group);
  }
  return built_.get();
}

}  // namespace mpcmatch
