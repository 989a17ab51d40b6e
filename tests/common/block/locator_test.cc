#include "common/block/locator.h"

#include <algorithm>
#include <string>

#include <gtest/gtest.h>

#include "common/block/block_file.h"
#include "tests/common/block/views.h"
#include "tests/support/random.h"
#include "tests/support/text.h"

namespace mpcmatch::test {
namespace {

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
      const std::string before = block.text.Copy(0, at);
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
