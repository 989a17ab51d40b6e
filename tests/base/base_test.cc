#include <atomic>
#include <latch>
#include <thread>

#include <absl/synchronization/notification.h>
#include <gtest/gtest.h>

#include "common/base/cancellation.h"
#include "common/base/spool.h"
#include "common/base/thread_pool.h"

namespace mpcmatch {
namespace {

TEST(Sizes, Parse) {
  EXPECT_EQ(ParseSize("1").value(), 1);
  EXPECT_EQ(ParseSize("64KiB").value(), 65536);
  EXPECT_EQ(ParseSize("2g").value(), 2 * kGiB);
  EXPECT_EQ(ParseSize("3 MB").value(), 3'000'000);
  for (const char* bad : {"", "-1", "KiB", "1.5GiB", "1X", "99999999999T"}) {
    EXPECT_FALSE(ParseSize(bad).ok()) << bad;
  }
}

TEST(Sizes, Format) {
  EXPECT_EQ(FormatSize(512), "512 B");
  EXPECT_EQ(FormatSize(3 * kGiB / 2), "1.5 GiB");
}

TEST(Quote, KeepsAMessageOnOneLine) { EXPECT_EQ(Quote("a\n\x1b\xff"), R"("a\x0a\x1b\xff")"); }

TEST(Spool, GivesBackItsBytesFromMemoryOrFile) {
  for (const size_t part_size : {size_t{10}, 3 * kMiB}) {
    Spool spool("");
    std::string expected;
    for (const char byte : {'a', 'b', 'c'}) {
      expected.append(part_size, byte);
      ASSERT_TRUE(spool.Append(std::string(part_size, byte)).ok());
    }
    const Spool::Contents contents = std::move(spool).Finish().value();
    EXPECT_TRUE(contents.bytes == expected);
    EXPECT_EQ(contents.mapping != nullptr, part_size > 10);
  }
}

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

TEST(Cancellation, WakesEarlyAndLateSubscribersWithTheFirstReason) {
  Cancellation cancellation;
  int woken = 0;
  const Cancellation::Subscription early(cancellation, [&] { ++woken; });
  std::thread canceller([&] { cancellation.Cancel(absl::AbortedError("first")); });
  EXPECT_FALSE(cancellation.Sleep(absl::Hours(1)));
  canceller.join();
  cancellation.Cancel(absl::AbortedError("second"));
  const Cancellation::Subscription late(cancellation, [&] { ++woken; });
  EXPECT_EQ(woken, 2);
  EXPECT_EQ(cancellation.status().message(), "first");
}

}  // namespace
}  // namespace mpcmatch
