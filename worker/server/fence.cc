#include "worker/server/fence.h"

#include <utility>

#include <absl/strings/numbers.h>

namespace mpcmatch {
namespace {

constexpr char kEpochFile[] = "epoch";

absl::Status Superseded() {
  return absl::UnavailableError("the worker follows a later leader than this coordinator");
}

}  // namespace

absl::StatusOr<std::unique_ptr<Fence>> Fence::Open(const DataDir& directory) {
  const std::string path = directory.PathOf(kEpochFile);
  const absl::StatusOr<std::string> text = ReadFile(path);
  if (!text.ok() && !absl::IsNotFound(text.status())) return text.status();
  uint64_t epoch = 0;
  if (text.ok() && !absl::SimpleAtoi(*text, &epoch)) {
    return absl::DataLossError(Cat(path, " is damaged; delete it while only one coordinator runs"));
  }
  return std::make_unique<Fence>(directory, epoch);
}

uint64_t Fence::epoch() const {
  const absl::ReaderMutexLock lock(&mutex_);
  return epoch_;
}

absl::StatusOr<std::shared_ptr<Cancellation>> Fence::Admit(Order order) {
  const absl::MutexLock lock(&mutex_);
  MPC_RETURN_IF_ERROR(Advance(order));
  return superseded_;
}

absl::Status Fence::Obey(Order order, const std::function<absl::Status()>& carry_out) {
  const absl::MutexLock lock(&mutex_);
  MPC_RETURN_IF_ERROR(Advance(order));
  return carry_out();
}

absl::Status Fence::Advance(Order order) {
  if (order.epoch < epoch_) return Superseded();
  if (order.epoch > epoch_) {
    epoch_ = order.epoch;
    last_number_ = 0;
    std::exchange(superseded_, std::make_shared<Cancellation>())->Cancel(Superseded());
  }
  if (order.number == 0) return absl::OkStatus();
  if (order.number < last_number_) return absl::UnavailableError("a later order came first");
  last_number_ = order.number;
  // Only repair relies on what the worker remembers, so searches and drops go on if the disk is
  // full.
  if (saved_epoch_ != epoch_) {
    MPC_RETURN_IF_ERROR(directory_.WriteAtomically(kEpochFile, Cat(epoch_, "\n")));
    saved_epoch_ = epoch_;
  }
  return absl::OkStatus();
}

}  // namespace mpcmatch
