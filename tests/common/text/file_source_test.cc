#include "common/text/file_source.h"

#include <unistd.h>

#include "tests/support/samples.h"

namespace mpcmatch::test {
namespace {

using FileSourceTest = InScratchFolder;

TEST_F(FileSourceTest, FailsIfTheFileShrinksBeforeItIsRead) {
  const ReadContext context;
  // The larger one would be mapped.
  for (const size_t size : {200 * kKiB, 3 * kMiB}) {
    Write("t", std::string(size, 'x'));
    const std::unique_ptr<Source> source = OpenFileSource("t", context).value();
    ASSERT_EQ(truncate("t", size - 1), 0);
    Transcript transcript;
    EXPECT_THAT(Cat(source->Drain(transcript).message()), testing::HasSubstr("t: the file shrank"));
  }
}

}  // namespace
}  // namespace mpcmatch::test
