#include <algorithm>

#include <gtest/gtest.h>

#include "common/block/block_file.h"
#include "common/block/cutter.h"
#include "common/block/locator.h"
#include "tests/support/random.h"

namespace mpcmatch::test {
namespace {

// The text of the blocks, with each break shown as '|'.
std::string WithBreaksShown(const std::vector<Block>& blocks) {
  std::string shown;
  for (const Block& block : blocks) {
    for (size_t i = 0; i < block.text.size(); ++i) {
      shown += block.NextBreak(i, i + 1) == i ? '|' : block.text[i];
    }
  }
  return shown;
}

std::string FileOf(const Block& block, BlockKey key) {
  BlockEncoder encoder(key, block);
  std::string file;
  for (const std::string_view part : encoder.Parts()) file += part;
  return file;
}

TEST(Cutter, PutsTheSameBreaksAtEveryBlockSize) {
  const std::vector<std::string> sections = {"a\r\nb\rc\n", "", "d\r", "\ne"};
  for (uint64_t size = 1; size < 16; ++size) {
    EXPECT_EQ(WithBreaksShown(Cut({sections, true}, size)), "a||b\rc|d\r|||e") << size;
    EXPECT_EQ(WithBreaksShown(Cut({sections, false}, size)), "a\r\nb\rc\n|d\r|\ne") << size;
  }
}

TEST(Cutter, RefusesANamePastTheLimit) {
  BlockCutter cutter(1, false, [](const Block&) { return absl::OkStatus(); });
  EXPECT_TRUE(cutter.StartSection(std::string(kMaxNameSize, 'n')).ok());
  EXPECT_FALSE(cutter.StartSection(std::string(kMaxNameSize + 1, 'n')).ok());
}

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

TEST(Locator, AgreesWithCountingWithAndWithoutAnIndex) {
  Random random;
  const Text text{{random.String("abcdefgh\n", 40'000), std::string(50'000, 'x') + "\ny\n",
                   random.String("a\n", 20'000)},
                  true};
  const Block plain = Cut(text, kMiB).front();
  const std::string file = FileOf(plain, {});
  for (const Block& block : {plain, DecodeBlock({}, file).value()}) {
    Locator locator(block);
    for (size_t at = 0; at <= block.text.size();
         at += random.Between(0, random.OneIn(50) ? 30'000 : 9)) {
      locator.MoveTo(at);
      const std::string_view before = block.text.substr(0, at);
      const size_t sections = std::ranges::count_if(
          block.labels, [&](const Label& label) { return label.start <= at; });
      ASSERT_EQ(locator.sections(), sections);
      ASSERT_EQ(locator.lines(),
                std::ranges::count(before.substr(block.labels[sections - 1].start), '\n'));
      ASSERT_EQ(locator.record_start(), before.rfind('\n') + 1);
    }
  }
}

}  // namespace
}  // namespace mpcmatch::test
