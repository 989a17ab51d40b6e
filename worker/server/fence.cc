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

absl::StatusOr<std::shared_ptr<Cancellation>> Fence::Admit(uint64_t epoch) {
  const absl::MutexLock lock(&mutex_);
  MPC_RETURN_IF_ERROR(Advance(epoch));
  return superseded_;
}

absl::Status Fence::Obey(uint64_t epoch, const std::function<absl::Status()>& order) {
  const absl::MutexLock lock(&mutex_);
  MPC_RETURN_IF_ERROR(Advance(epoch));
  return order();
}

absl::Status Fence::Advance(uint64_t epoch) {
  if (epoch < epoch_) return Superseded();
  if (epoch <= epoch_) return absl::OkStatus();
  const absl::Status saved = directory_.WriteAtomically(kEpochFile, Cat(epoch, "\n"));
  // To the coordinator, a worker that cannot do this is as good as down.
  if (!saved.ok()) return absl::UnavailableError(saved.message());
  epoch_ = epoch;
  std::exchange(superseded_, std::make_shared<Cancellation>())->Cancel(Superseded());
  return absl::OkStatus();
}

}  // namespace mpcmatch
