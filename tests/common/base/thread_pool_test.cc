#include "common/base/thread_pool.h"

#include <atomic>
#include <latch>
#include <thread>
#include <vector>

#include <gtest/gtest.h>

namespace mpcmatch {
namespace {

TEST(ThreadPool, RunsEveryIterationOfConcurrentLoopsOnce) {
  ThreadPool pool(3);
  std::vector<std::atomic<int>> runs(500);
  std::vector<std::thread> callers(4);
  for (std::thread& caller : callers) {
    caller = std::thread([&] { pool.ParallelFor(runs.size(), [&](size_t i) { ++runs[i]; }); });
  }
  for (std::thread& caller : callers) caller.join();
  for (const std::atomic<int>& count : runs) EXPECT_EQ(count, 4);
}

TEST(ThreadPool, FinishesALoopWhileAnotherHoldsEveryThread) {
  ThreadPool pool(2);
  std::latch release(1);
  std::atomic<int> blocked = 0;
  std::thread slow([&] {
    pool.ParallelFor(2, [&](size_t) {
      ++blocked;
      release.wait();
    });
  });
  while (blocked < 2) std::this_thread::yield();
  int sum = 0;
  pool.ParallelFor(4, [&](size_t i) { sum += static_cast<int>(i); });
  EXPECT_EQ(sum, 6);
  release.count_down();
  slow.join();
}

}  // namespace
}  // namespace mpcmatch
