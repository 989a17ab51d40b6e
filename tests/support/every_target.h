// Runs the tests of a suite once for each instruction set that this host has.
#pragma once

#include <cstdint>

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "tests/support/random.h"

namespace mpcmatch::test {

class OnEveryTarget : public testing::TestWithParam<int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }

  Random random_;
};

#define MPC_TEST_ON_EVERY_TARGET(suite)                                                     \
  using suite = OnEveryTarget; /* NOLINT(bugprone-macro-parentheses) */                     \
  INSTANTIATE_TEST_SUITE_P(, suite, testing::ValuesIn(hwy::SupportedAndGeneratedTargets()), \
                           [](const auto& target) { return hwy::TargetName(target.param); })

}  // namespace mpcmatch::test
