#include "coordinator/stored_text.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {

Holdings::Holders Holdings::Of(MachineId block) const {
  const absl::ReaderMutexLock lock(&mutex_);
  return block < holders_.size() ? holders_[block] : Holders();
}

std::optional<WorkerId> Holdings::DamagedOn(MachineId block) const {
  const absl::ReaderMutexLock lock(&mutex_);
  const auto entry = damaged_.find(block);
  return entry == damaged_.end() ? std::nullopt : std::optional(entry->second);
}

std::map<WorkerId, std::vector<MachineId>> Holdings::ByWorker() const {
  const absl::ReaderMutexLock lock(&mutex_);
  std::map<WorkerId, std::vector<MachineId>> blocks;
  for (MachineId block = 0; block < holders_.size(); ++block) {
    for (const WorkerId worker : holders_[block]) blocks[worker].push_back(block);
  }
  return blocks;
}

std::set<WorkerId> Holdings::Doubtful() const {
  const absl::ReaderMutexLock lock(&mutex_);
  return doubtful_;
}

uint64_t Holdings::version() const {
  const absl::ReaderMutexLock lock(&mutex_);
  return version_;
}

void Holdings::Add(MachineId block, WorkerId worker) {
  const absl::MutexLock lock(&mutex_);
  Set(block, worker, true);
}

void Holdings::Remove(MachineId block, WorkerId worker) {
  const absl::MutexLock lock(&mutex_);
  Set(block, worker, false);
  ForgetDamage(block, worker);
}

bool Holdings::MarkDamaged(MachineId block, WorkerId worker) {
  const absl::MutexLock lock(&mutex_);
  if (block >= holders_.size()) return false;
  if (std::exchange(damaged_[block], worker) != worker) ++version_;
  return Set(block, worker, false);
}

void Holdings::Replace(WorkerId worker, std::span<const MachineId> blocks) {
  const absl::MutexLock lock(&mutex_);
  for (MachineId block = 0; block < holders_.size(); ++block) {
    if (!std::ranges::binary_search(blocks, block) && Set(block, worker, false)) {
      damaged_[block] = worker;
    }
  }
  for (const MachineId block : blocks) Set(block, worker, true);
}

void Holdings::SetDoubt(WorkerId worker, bool doubtful) {
  const absl::MutexLock lock(&mutex_);
  if (doubtful) {
    doubtful_.insert(worker);
  } else {
    doubtful_.erase(worker);
  }
}

void Holdings::ForgetDamage(MachineId block, WorkerId worker) {
  const auto entry = damaged_.find(block);
  if (entry != damaged_.end() && entry->second == worker) damaged_.erase(entry);
}

bool Holdings::Set(MachineId block, WorkerId worker, bool holds) {
  if (block >= holders_.size()) {
    if (!holds) return false;
    holders_.resize(size_t{block} + 1);
  }
  Holders& holders = holders_[block];
  const auto* const place = std::ranges::find(holders, worker);
  if (holds == (place != holders.end())) return false;
  if (holds) {
    holders.push_back(worker);
    ForgetDamage(block, worker);
  } else {
    holders.erase(place);
  }
  ++version_;
  return true;
}

}  // namespace mpcmatch
