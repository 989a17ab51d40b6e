#include "common/base/cancellation.h"

#include <thread>

#include <gtest/gtest.h>

namespace mpcmatch {
namespace {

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
