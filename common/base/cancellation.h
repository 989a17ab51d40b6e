#pragma once

#include <atomic>
#include <functional>
#include <list>

#include <absl/status/status.h>
#include <absl/synchronization/mutex.h>
#include <absl/time/time.h>

namespace mpcmatch {

// A request to stop, which waits can subscribe to. Thread-safe.
class Cancellation {
 public:
  // While it lives, `wake` is called once when the cancellation comes, or at once if it has.
  // `wake` must be quick, and must not use this Cancellation.
  class Subscription {
   public:
    Subscription(Cancellation& cancellation, std::function<void()> wake);
    Subscription(const Subscription&) = delete;
    Subscription& operator=(const Subscription&) = delete;
    ~Subscription();

   private:
    Cancellation& cancellation_;
    std::list<std::function<void()>>::iterator entry_;
  };

  // The first `reason`, which is an error, is kept.
  void Cancel(absl::Status reason);

  bool cancelled() const { return cancelled_; }
  // The reason, or OK.
  absl::Status status() const { return cancelled_ ? reason_ : absl::OkStatus(); }

  // Returns false, early, if the cancellation comes.
  bool Sleep(absl::Duration duration) const;

 private:
  mutable absl::Mutex mutex_;
  std::list<std::function<void()>> subscribers_ ABSL_GUARDED_BY(mutex_);
  absl::Status reason_;  // Written once, before `cancelled_`.
  std::atomic<bool> cancelled_ = false;
};

}  // namespace mpcmatch
