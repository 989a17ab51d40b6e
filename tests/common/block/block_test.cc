#include "common/block/block.h"

#include <algorithm>
#include <string>

#include <gtest/gtest.h>

#include "common/block/locator.h"
#include "tests/support/text.h"

namespace mpcmatch::test {
namespace {

void ExpectReadsToStayInBounds(const Block& block) {
  const size_t size = block.text.size();
  Locator locator(block);
  for (size_t from = 0; from < size; from += 7) {
    const size_t limit = std::min(from + 20, size);
    EXPECT_EQ(block.text.Copy(from, 20).size(), limit - from);
    EXPECT_LE(block.NextBreak(from, limit) - from, limit - from);
    EXPECT_LE(block.RecordStart(limit, from) - from, limit - from);
    locator.MoveTo(from);
    EXPECT_LE(locator.record_start(), from);
    ASSERT_LE(locator.sections(), block.labels.size());
  }
}

TEST(Block, IsSafeToReadAfterItTurnsToZerosFromAnyByteOn) {
  for (const bool lines : {false, true}) {
    const Text text{std::vector<std::string>(9, "ACgtNNacGT\nRAcgTTTTacgtNNNNAC\nGG"), lines};
    for (const BlockEncoding encoding : {BlockEncoding(), kPackedAndIndexed}) {
      const std::string whole = FileOf(Cut(text, kKiB).front(), {}, encoding);
      for (size_t kept = 0; kept < whole.size() && !HasFailure(); ++kept) {
        std::string file = whole;
        const Block block = DecodeBlock({}, file).value();
        Locator under_way(block);
        under_way.MoveTo(100);
        std::fill(file.begin() + kept, file.end(), '\0');
        under_way.MoveTo(block.text.size());
        ExpectReadsToStayInBounds(block);
      }
    }
  }
}

}  // namespace
}  // namespace mpcmatch::test
