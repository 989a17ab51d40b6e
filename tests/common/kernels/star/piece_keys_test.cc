#include "common/kernels/star/piece_keys.h"

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

struct KeyedPieces {
  explicit KeyedPieces(const std::vector<std::string>& sources)
      : set(MustParseAll(sources)),
        keys(*PieceKeys::Choose(set.alphabet, set.pieces, set.elements, histogram, memory)) {}

  const PatternSet set;
  const Histogram histogram{};
  MemoryBudget memory{kGiB};
  const PieceKeys keys;
};

TEST(PieceKeys, TakesTheRarestStretchBetweenTwoRepeats) {
  const KeyedPieces pieces({"GA+TTCG+A", "??xyz?", "?a?", "xyz"});
  EXPECT_EQ(pieces.keys.Of(0)->offset, 1);
  EXPECT_EQ(pieces.keys.Of(1)->offset, 2);
  EXPECT_FALSE(pieces.keys.Of(2));
  EXPECT_EQ(pieces.keys.Of(3)->id, pieces.keys.Of(1)->id);
  EXPECT_EQ(pieces.keys.OccurIn("..ATTCG.xy"), (std::vector{true, false}));
}

TEST(KeyIndex, MissesNoKeyWhenItMustCoarsenItsChunks) {
  Random random;
  const std::vector<std::string> sources = AllStrings({"a", "b", "c"}, 6, 6);
  const KeyedPieces pieces(sources);
  const std::string text = random.String("abc", 30'000) + std::string(30'000, '.');
  KeyIndex index(pieces.keys, text);
  EXPECT_GT(index.Next(pieces.keys.Of(0)->id, 0, text.size()).size(), 1024);
  for (size_t k = 0; k < sources.size(); ++k) {
    for (size_t at = text.find(sources[k]); at < text.size(); at = text.find(sources[k], at + 1)) {
      ASSERT_EQ(index.Next(pieces.keys.Of(k)->id, at, text.size()).begin, at);
    }
    EXPECT_TRUE(index.Next(pieces.keys.Of(k)->id, 50'000, text.size()).empty());
  }
}

}  // namespace
}  // namespace mpcmatch::test
