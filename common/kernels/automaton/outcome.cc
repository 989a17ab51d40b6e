#include "common/kernels/automaton/outcome.h"

#include <bitset>

namespace mpcmatch {
namespace {

constexpr uint64_t kBytesPerTableEntry = 64;

}  // namespace

uint32_t Outcomes::NumberOf(const std::vector<ExitId>& list) {
  const auto [entry, is_new] = numbers_.try_emplace(list, lists_.size());
  if (is_new) {
    lists_.push_back(&entry->first);
    memory_ += kBytesPerTableEntry + list.size() * sizeof(ExitId);
  }
  return entry->second;
}

void Outcomes::Clear() {
  numbers_.clear();
  lists_.clear();
  joined_.clear();
  memory_ = 0;
  NumberOf({});
}

uint32_t Outcomes::JoinLists(uint32_t first, uint32_t second) {
  const auto [entry, is_new] = joined_.try_emplace({first, second});
  if (!is_new) return entry->second;
  memory_ += kBytesPerTableEntry;
  std::vector<ExitId> list = ListOf(first);
  std::bitset<kMostSummarisedExits> listed;
  for (const ExitId id : list) listed.set(id);
  for (const ExitId id : ListOf(second)) {
    if (!listed[id]) list.push_back(id);
  }
  // Their order does not matter then, and one order makes for fewer lists.
  if (ends_earliest_) std::ranges::sort(list);
  return entry->second = NumberOf(list);
}

}  // namespace mpcmatch
