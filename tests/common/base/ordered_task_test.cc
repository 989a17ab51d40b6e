#include "common/base/ordered_task.h"

#include <atomic>
#include <numeric>
#include <vector>

#include <absl/synchronization/notification.h>
#include <absl/time/clock.h>
#include <gtest/gtest.h>

namespace mpcmatch {
namespace {

// Leaves a step for each number of [begin, end), in one of the ways that the numbers choose.
absl::Status Enumerate(int begin, int end, std::vector<int>& seen, OrderedTask& task) {
  if (end - begin == 1) {
    return task.InOrder(begin % 7 * kMiB, [&seen, begin] {
      seen.push_back(begin);
      return absl::OkStatus();
    });
  }
  const int middle = begin + 1 + begin * 31 % (end - begin - 1);
  const auto part = [&seen](int from, int to) {
    return [&seen, from, to](OrderedTask& other) { return Enumerate(from, to, seen, other); };
  };
  if (end - begin == 2) {
    MPC_RETURN_IF_ERROR(task.Share(part(begin, middle)));
    return part(middle, end)(task);
  }
  if (middle % 3 == 0) {
    task.Afterwards(part(middle, end));
  } else {
    task.Then(part(middle, end));
  }
  return part(begin, middle)(task);
}

TEST(OrderedTask, RunsStepsInTheOrderOfTheRow) {
  std::vector<int> expected(3000);
  std::iota(expected.begin(), expected.end(), 0);
  for (const size_t threads : {1, 2, 8}) {
    std::vector<int> seen;
    Cancellation stop;
    EXPECT_EQ(OrderedTask::Run(threads, stop,
                               [&](OrderedTask& task) { return Enumerate(0, 3000, seen, task); }),
              absl::OkStatus());
    EXPECT_EQ(seen, expected);
  }
}

TEST(OrderedTask, RunsALaterTaskBesideAnEarlierOneButOnlySoFarAhead) {
  absl::Notification started;
  std::atomic<int> left = 0;
  int left_at_first_step = 0;
  const auto later = [&](OrderedTask& task) {
    started.Notify();
    for (; left < 100; ++left) {
      MPC_RETURN_IF_ERROR(task.InOrder(kMiB, [] { return absl::OkStatus(); }));
    }
    return absl::OkStatus();
  };
  const auto first = [&](OrderedTask& task) {
    task.Then(later);
    started.WaitForNotification();
    absl::SleepFor(absl::Milliseconds(20));
    left_at_first_step = left;
    return absl::OkStatus();
  };
  Cancellation stop;
  EXPECT_EQ(OrderedTask::Run(2, stop, first), absl::OkStatus());
  EXPECT_LE(left_at_first_step, 8);
  EXPECT_EQ(left, 100);
}

TEST(OrderedTask, StopsAtTheFirstError) {
  bool ran_after = false;
  const auto endless = [&](OrderedTask& task) {
    while (true) {
      MPC_RETURN_IF_ERROR(task.InOrder(kMiB, [&] {
        ran_after = true;
        return absl::OkStatus();
      }));
    }
  };
  const auto first = [&](OrderedTask& task) {
    task.Then(endless);
    return task.InOrder(0, [] { return absl::AbortedError("first"); });
  };
  Cancellation stop;
  EXPECT_EQ(OrderedTask::Run(2, stop, first), absl::AbortedError("first"));
  EXPECT_FALSE(ran_after);
}

}  // namespace
}  // namespace mpcmatch
