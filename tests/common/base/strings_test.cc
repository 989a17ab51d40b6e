#include "common/base/strings.h"

#include <gtest/gtest.h>

namespace mpcmatch {
namespace {

TEST(Sizes, Parse) {
  EXPECT_EQ(ParseSize("1").value(), 1);
  EXPECT_EQ(ParseSize("64KiB").value(), 65536);
  EXPECT_EQ(ParseSize("2g").value(), 2 * kGiB);
  EXPECT_EQ(ParseSize("3 MB").value(), 3'000'000);
  for (const char* bad : {"", "-1", "KiB", "1.5GiB", "1X", "99999999999T"}) {
    EXPECT_FALSE(ParseSize(bad).ok()) << bad;
  }
}

TEST(Sizes, Format) {
  EXPECT_EQ(FormatSize(512), "512 B");
  EXPECT_EQ(FormatSize(3 * kGiB / 2), "1.5 GiB");
}

TEST(Quote, KeepsAMessageOnOneLine) { EXPECT_EQ(Quote("a\n\x1b\xff"), R"("a\x0a\x1b\xff")"); }

}  // namespace
}  // namespace mpcmatch
