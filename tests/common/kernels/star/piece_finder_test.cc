#include "common/kernels/star/piece_finder.h"

#include <string>

#include <gtest/gtest.h>

#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

TEST(PieceFinder, TheIndexFindsWhatScanningDoes) {
  Random random;
  std::string source;
  for (int k = 0; k < 100; ++k) {
    source += random.PatternSource(k % 2 == 0 ? "?[" : "?+", random.Between(1, 20)) + '*';
  }
  const Pattern pattern = MustParse(source, {.ignore_case = true});
  const std::string text = random.String("aaAAbbBc", 5000);
  const Histogram histogram{};
  MemoryBudget memory(kGiB);
  const PieceSet pieces(pattern.outline.alphabet, pattern.outline.pieces, pattern.elements,
                        histogram, memory);
  PieceFinder finder(pieces, text);
  for (int i = 0; i < 5000; ++i) {
    const size_t k = random.Between(0, pieces.size() - 1);
    const size_t from = random.Between(0, text.size());
    const size_t to = random.Between(from, text.size());
    ASSERT_EQ(finder.Find(k, from, to), PieceScanner(pieces.Matcher(k), text).Find(from, to));
  }
  EXPECT_TRUE(finder.indexed());
}

}  // namespace
}  // namespace mpcmatch::test
