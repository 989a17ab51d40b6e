#include "common/base/spool.h"

#include <string>

#include <gtest/gtest.h>

namespace mpcmatch {
namespace {

TEST(Spool, GivesBackItsBytesFromMemoryOrFile) {
  for (const size_t part_size : {size_t{10}, 3 * kMiB}) {
    Spool spool("");
    std::string expected;
    for (const char byte : {'a', 'b', 'c'}) {
      expected.append(part_size, byte);
      ASSERT_TRUE(spool.Append(std::string(part_size, byte)).ok());
    }
    const Spool::Contents contents = std::move(spool).Finish().value();
    EXPECT_TRUE(contents.bytes == expected);
    EXPECT_EQ(contents.mapping != nullptr, part_size > 10);
  }
}

}  // namespace
}  // namespace mpcmatch
