#pragma once

#include <cstddef>
#include <functional>
#include <list>
#include <thread>
#include <vector>

#include <absl/synchronization/mutex.h>

namespace mpcmatch {

// Runs loops on several threads. Thread-safe.
//
// The caller of a loop works on it too, so every loop advances however long the iterations of
// the others take: a short job never waits for a long one.
class ThreadPool {
 public:
  // `threads` counts the caller. The others start with the first loop that can use them.
  explicit ThreadPool(size_t threads) : threads_(threads) {}
  ~ThreadPool();

  size_t threads() const { return threads_; }

  // Calls `body` on 0 to `count` - 1, starting them in that order, and waits for all.
  void ParallelFor(size_t count, const std::function<void(size_t)>& body);

 private:
  struct Loop;

  void Help();

  const size_t threads_;
  absl::Mutex mutex_;
  std::list<Loop*> loops_ ABSL_GUARDED_BY(mutex_);
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;
  std::vector<std::thread> helpers_;
};

// The number of processors that this process may run on, or fewer if its cgroup has a quota.
size_t AvailableThreads();

}  // namespace mpcmatch
