#include "common/base/cancellation.h"

#include <utility>

namespace mpcmatch {

Cancellation::Subscription::Subscription(Cancellation& cancellation, std::function<void()> wake)
    : cancellation_(cancellation) {
  const absl::MutexLock lock(&cancellation_.mutex_);
  if (cancellation_.cancelled_) wake();
  entry_ = cancellation_.subscribers_.insert(cancellation_.subscribers_.end(), std::move(wake));
}

Cancellation::Subscription::~Subscription() {
  const absl::MutexLock lock(&cancellation_.mutex_);
  cancellation_.subscribers_.erase(entry_);
}

void Cancellation::Cancel(absl::Status reason) {
  const absl::MutexLock lock(&mutex_);
  if (cancelled_) return;
  reason_ = std::move(reason);
  cancelled_ = true;
  for (const std::function<void()>& wake : subscribers_) wake();
}

bool Cancellation::Sleep(absl::Duration duration) const {
  const auto cancelled = [this] { return cancelled_.load(); };
  const absl::MutexLock lock(&mutex_);
  return !mutex_.AwaitWithTimeout(absl::Condition(&cancelled), duration);
}

}  // namespace mpcmatch
