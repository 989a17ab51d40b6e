#include "common/block/block_file.h"

#include <string>

#include <gtest/gtest.h>

#include "tests/common/block/views.h"
#include "tests/support/every_target.h"
#include "tests/support/text.h"

namespace mpcmatch::test {
namespace {

void ExpectAnyDamageToBeCaught(const std::string& file) {
  EXPECT_TRUE(absl::IsDataLoss(DecodeBlock({7, 1}, file).status()));
  for (size_t i = 0; i < file.size(); ++i) {
    std::string flipped = file;
    flipped[i] ^= 1;
    EXPECT_TRUE(absl::IsDataLoss(DecodeBlock({7, 0}, flipped).status())) << i;
    EXPECT_TRUE(absl::IsDataLoss(DecodeBlock({7, 0}, file.substr(0, i)).status())) << i;
  }
}

TEST(BlockFile, KeepsEverythingAndCatchesAnyDamage) {
  const Block block = Cut({{"one\ntwo\n", "three\r\n"}, true}, 14).front();
  for (const BlockEncoding encoding : {BlockEncoding(), kPackedAndIndexed}) {
    const std::string file = FileOf(block, {7, 0}, encoding);
    const Block decoded = DecodeBlock({7, 0}, file).value();
    EXPECT_EQ(WithBreaksShown({decoded}), "one|two|three|");
    EXPECT_EQ(decoded.Name(1), "s1");
    EXPECT_EQ(decoded.line_index.back(), 2);
    ExpectAnyDamageToBeCaught(file);
  }
}

TEST(BlockFile, PacksAndIndexesOnlyWhereThatPays) {
  Random random;
  const auto stored = [](std::string text, bool index = true) {
    return Stored(Cut(Raw(std::move(text)), kMiB).front(), BlockEncoding::ForDataset(index));
  };
  const Block genome = stored(random.String("ACGT", 300'000) + std::string(100'000, 'N') +
                              random.String("acgt", 300'000));
  EXPECT_NE(genome.text.packed(), nullptr);
  EXPECT_TRUE(genome.skip_index.empty());
  EXPECT_LT(genome.file.size(), 0.26 * genome.text.size());
  EXPECT_EQ(stored(random.String("ACGTacgt", 300'000)).text.packed(), nullptr);

  const std::string words = random.String("etoin s", 600'000);
  EXPECT_EQ(stored(words).text.packed(), nullptr);
  EXPECT_FALSE(stored(words).skip_index.empty());
  EXPECT_LT(stored(words).file.size(), 1.07 * words.size());
  EXPECT_TRUE(stored(words, /*index=*/false).skip_index.empty());

  std::string noise(kMiB, '\0');
  for (char& byte : noise) byte = static_cast<char>(random.Between(0, 255));
  EXPECT_TRUE(stored(noise).skip_index.empty());
}

MPC_TEST_ON_EVERY_TARGET(PackedBlock);

TEST_P(PackedBlock, ReadsAsThePlainOneDoes) {
  for (int round = 0; round < 200; ++round) {
    std::string bytes;
    while (bytes.size() < 2000 && (bytes.empty() || !random_.OneIn(10))) {
      const char* const kinds[] = {"ACGT", "acgt", "ACGU", "N", "n", "\n", "AcRy\r\n\xFF-"};
      bytes += random_.String(kinds[random_.Between(0, 6)],
                              round == 0 ? 70'000 : random_.Between(1, 200));
    }
    const Block plain = Cut(Raw(bytes), kMiB).front();
    const Block packed = Stored(plain, kPackedAndIndexed);
    ASSERT_NE(packed.text.packed(), nullptr);
    ASSERT_EQ(packed.text.Whole().bytes(), bytes);
    for (int i = 0; i < 20; ++i) {
      const size_t from = random_.Between(0, bytes.size());
      const size_t limit = random_.Between(from, bytes.size());
      ASSERT_EQ(packed.text.Copy(from, limit - from), bytes.substr(from, limit - from));
      ASSERT_EQ(packed.text.FindLineFeed(from, limit), plain.text.FindLineFeed(from, limit));
      ASSERT_EQ(packed.text.FindLastLineFeed(from, limit),
                plain.text.FindLastLineFeed(from, limit));
      ASSERT_EQ(packed.text.CountLineFeeds(from, limit), plain.text.CountLineFeeds(from, limit));
    }
  }
}

}  // namespace
}  // namespace mpcmatch::test
