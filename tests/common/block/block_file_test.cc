#include "common/block/block_file.h"

#include <string>

#include <gtest/gtest.h>

#include "tests/common/block/views.h"
#include "tests/support/text.h"

namespace mpcmatch::test {
namespace {

TEST(BlockFile, KeepsEverythingAndCatchesAnyDamage) {
  const Block block = Cut({{"one\ntwo\n", "three\r\n"}, true}, 14).front();
  const std::string file = FileOf(block, {7, 0});
  const Block decoded = DecodeBlock({7, 0}, file).value();
  EXPECT_EQ(WithBreaksShown({decoded}), "one|two|three|");
  EXPECT_EQ(decoded.Name(1), "s1");
  EXPECT_EQ(decoded.line_index.back(), 2);

  EXPECT_TRUE(absl::IsDataLoss(DecodeBlock({7, 1}, file).status()));
  for (size_t i = 0; i < file.size(); ++i) {
    std::string flipped = file;
    flipped[i] ^= 1;
    EXPECT_TRUE(absl::IsDataLoss(DecodeBlock({7, 0}, flipped).status())) << i;
    EXPECT_TRUE(absl::IsDataLoss(DecodeBlock({7, 0}, file.substr(0, i)).status())) << i;
  }
}

}  // namespace
}  // namespace mpcmatch::test
