#include "common/kernels/scan/two_way.h"

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "tests/common/kernels/positions.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

void CheckTwoWay(const std::string& literal, const std::string& text) {
  std::vector<size_t> expected;
  for (size_t at = text.find(literal); at != std::string::npos; at = text.find(literal, at + 1)) {
    expected.push_back(at);
  }
  const Pattern pattern = Literal(literal);
  const PositionSet starts = TwoWayMatcher(pattern.outline.alphabet, pattern.elements).Find(text);
  ASSERT_EQ(ListPositions(starts), expected) << literal;
}

TEST(TwoWayMatcher, FindsEverySmallLiteralAmongItsOwnParts) {
  Random random;
  for (const auto& literals : {AllStrings({"a", "b"}, 1, 10), AllStrings({"a", "b", "c"}, 1, 6)}) {
    for (const std::string& literal : literals) {
      std::string text = literal;
      for (int i = 0; i < 60; ++i) {
        const size_t cut = random.Between(0, literal.size());
        text += random.OneIn(2) ? literal.substr(cut) : literal.substr(0, cut);
        if (random.OneIn(3)) text += random.OneIn(2) ? literal : random.String("abc", 1);
      }
      CheckTwoWay(literal, text);
    }
  }
}

}  // namespace
}  // namespace mpcmatch::test
