#include "common/base/thread_pool.h"

#include <sched.h>

#include <algorithm>
#include <atomic>

#include "common/base/cgroup.h"

namespace mpcmatch {

struct ThreadPool::Loop {
  void Drain() {
    for (size_t i = next++; i < count; i = next++) body(i);
  }

  const size_t count;
  const std::function<void(size_t)>& body;
  std::atomic<size_t> next = 0;
  size_t helpers = 0;  // Guarded by the pool's mutex.
};

ThreadPool::~ThreadPool() {
  {
    const absl::MutexLock lock(&mutex_);
    stopping_ = true;
  }
  for (std::thread& helper : helpers_) helper.join();
}

void ThreadPool::ParallelFor(size_t count, const std::function<void(size_t)>& body) {
  Loop loop{.count = count, .body = body};
  if (count < 2 || threads_ < 2) return loop.Drain();
  {
    const absl::MutexLock lock(&mutex_);
    while (helpers_.size() + 1 < std::min(threads_, count)) {
      helpers_.emplace_back([this] { Help(); });
    }
    loops_.push_back(&loop);
  }
  loop.Drain();
  const absl::MutexLock lock(&mutex_);
  loops_.remove(&loop);
  const auto deserted = [&] { return loop.helpers == 0; };
  mutex_.Await(absl::Condition(&deserted));
}

void ThreadPool::Help() {
  const auto wanted = [this] { return stopping_ || !loops_.empty(); };
  const absl::MutexLock lock(&mutex_);
  while (true) {
    mutex_.Await(absl::Condition(&wanted));
    if (stopping_) return;
    Loop* loop = *std::ranges::min_element(loops_, {}, &Loop::helpers);
    ++loop->helpers;
    mutex_.Unlock();
    loop->Drain();
    mutex_.Lock();
    loops_.remove(loop);
    --loop->helpers;
  }
}

size_t AvailableThreads() {
  cpu_set_t allowed;
  const uint64_t processors = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                                  ? CPU_COUNT(&allowed)
                                  : std::max(1U, std::thread::hardware_concurrency());
  return std::min(processors, OwnCgroupLimits().processors);
}

}  // namespace mpcmatch
