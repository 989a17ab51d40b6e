#include "common/block/line_feeds.h"

#include <algorithm>
#include <string>

#include "tests/support/every_target.h"

namespace mpcmatch::test {
namespace {

MPC_TEST_ON_EVERY_TARGET(LineFeeds);

// A text of nothing else would overflow a counter that is added up too late.
TEST_P(LineFeeds, AreCountedInTextsOfAnySizeAndDensity) {
  for (const std::string& text : {std::string(70'000, '\n'), random_.String("ab\n", 70'000)}) {
    for (size_t size = 0; size <= text.size(); size += 1 + size / 16) {
      const std::string_view part = std::string_view(text).substr(text.size() - size);
      ASSERT_EQ(CountLineFeeds(part), std::ranges::count(part, '\n')) << size;
    }
  }
}

}  // namespace
}  // namespace mpcmatch::test
