#include "common/kernels/symbols.h"

#include <gtest/gtest.h>

namespace mpcmatch::test {
namespace {

const ByteSet kOnlyA = ByteSet().set('a');
const ByteSet kOnlyB = ByteSet().set('b');

TEST(BitsOfSymbols, CountsAllBytesThatASymbolAccepts) {
  Alphabet::FoldTable fold = Alphabet().fold_table();
  fold['A'] = 'a';
  const Alphabet alphabet(fold, {ByteSet().set('b').set('c')});
  // With one more of each byte, that makes 1,024 in all.
  Histogram histogram{};
  histogram['a'] = histogram['A'] = 255;
  histogram['b'] = 254;
  histogram['x'] = 4;
  const std::vector<double> bits = BitsOfSymbols(alphabet, histogram);
  EXPECT_DOUBLE_EQ(bits['a'], 1);
  EXPECT_DOUBLE_EQ(bits[kFirstSetSymbol], 2);
  EXPECT_DOUBLE_EQ(bits['z'], 10);
  EXPECT_DOUBLE_EQ(bits[kAnySymbol], 0);
}

TEST(GroupsToldApart, SplitsOnlyWhereASymbolDoes) {
  const Alphabet alphabet(Alphabet().fold_table(), {kOnlyA | kOnlyB});
  const Symbol symbols[] = {kFirstSetSymbol, 'b', kAnySymbol};
  EXPECT_EQ(GroupsToldApart(alphabet, symbols), (std::vector{~(kOnlyA | kOnlyB), kOnlyA, kOnlyB}));
}

}  // namespace
}  // namespace mpcmatch::test
