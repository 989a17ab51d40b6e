#include "common/block/cutter.h"

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "tests/common/block/views.h"
#include "tests/support/text.h"

namespace mpcmatch::test {
namespace {

TEST(Cutter, PutsTheSameBreaksAtEveryBlockSize) {
  const std::vector<std::string> sections = {"a\r\nb\rc\n", "", "d\r", "\ne"};
  for (uint64_t size = 1; size < 16; ++size) {
    EXPECT_EQ(WithBreaksShown(Cut({sections, true}, size)), "a||b\rc|d\r|||e") << size;
    EXPECT_EQ(WithBreaksShown(Cut({sections, false}, size)), "a\r\nb\rc\n|d\r|\ne") << size;
  }
}

TEST(Cutter, RefusesANamePastTheLimit) {
  BlockCutter cutter({.block_size = 1}, [](const Block&) { return absl::OkStatus(); });
  EXPECT_TRUE(cutter.StartSection(std::string(kMaxNameSize, 'n')).ok());
  EXPECT_FALSE(cutter.StartSection(std::string(kMaxNameSize + 1, 'n')).ok());
}

}  // namespace
}  // namespace mpcmatch::test
