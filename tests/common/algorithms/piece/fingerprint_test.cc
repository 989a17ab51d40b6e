#include "common/algorithms/piece/fingerprint.h"

#include <gtest/gtest.h>

#include "tests/common/algorithms/piece/methods.h"
#include "tests/support/random.h"

namespace mpcmatch::test {
namespace {

TEST(Fingerprint, SendsEachByteOfTextOnceAtMost) {
  Random random;
  const Counters counters = CountersFor(kByFingerprint, random, 10, 10'000, 25'000);
  EXPECT_LE(counters.max_received_bytes(), 10'000 + sizeof(uint64_t) * 3);
  EXPECT_LE(counters.exchanged_bytes(), 100'000);
}

}  // namespace
}  // namespace mpcmatch::test
