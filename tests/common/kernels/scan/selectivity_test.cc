#include "common/kernels/scan/selectivity.h"

#include <string>

#include <gtest/gtest.h>

#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

TEST(MostSelectiveExcerpt, PrefersVarietyToARunOfARareByteAndFindsALoneByte) {
  Random random;
  Histogram histogram{};
  for (const char common : {'a', 'c', 'g', 't'}) histogram[common] = 1000;
  const auto best = [&](const std::string& text) {
    const Pattern pattern = Literal(text);
    return MostSelectiveExcerpt(pattern.elements, 200, pattern.outline.alphabet, histogram).begin;
  };
  EXPECT_EQ(best(std::string(600, 'N') + random.String("acgt", 200) + std::string(300, 'N')), 600);
  EXPECT_EQ(best(std::string(54'321, 'a') + "c" + std::string(50'000, 'a')), 54'200);
}

}  // namespace
}  // namespace mpcmatch::test
