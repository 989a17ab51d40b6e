#include "common/block/cutter.h"

#include <unistd.h>

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "common/block/dealer.h"
#include "common/block/limits.h"
#include "tests/common/block/views.h"
#include "tests/support/text.h"

namespace mpcmatch::test {
namespace {

TEST(Cutter, PutsTheSameBreaksAtEveryBlockSize) {
  const std::vector<std::string> sections = {"a\r\nb\rc\n", "", "d\r", "\ne"};
  for (uint64_t size = 1; size < 16; ++size) {
    EXPECT_EQ(WithBreaksShown(Cut({sections, true}, size)), "a||b\rc|d\r|||e") << size;
    EXPECT_EQ(WithBreaksShown(Cut({sections, false}, size)), "a\r\nb\rc\n|d\r|\ne") << size;
  }
}

TEST(Cutter, RefusesANamePastTheLimit) {
  BlockCutter cutter({.block_size = 1}, [](const Block&) { return absl::OkStatus(); });
  EXPECT_TRUE(cutter.StartSection(std::string(kMaxNameSize, 'n')).ok());
  EXPECT_FALSE(cutter.StartSection(std::string(kMaxNameSize + 1, 'n')).ok());
}

TEST(Cutter, RefusesTooManyTinyBlocksOfANewTextBeforeItCutsThem) {
  for (const bool stored_before : {false, true}) {
    BlockCutter cutter({.block_size = 2, .stored_before = stored_before},
                       [](const Block&) { return absl::AbortedError("a block was cut"); });
    ASSERT_TRUE(cutter.StartSection("s").ok());
    EXPECT_EQ(cutter.Append(std::string(2 * kMaxTinyBlocks + 1, 'a')).code(),
              stored_before ? absl::StatusCode::kAborted : absl::StatusCode::kInvalidArgument);
  }
}

class DiscardedUpload final : public BlockUpload {
 public:
  absl::Status Put(BlockEncoder& /*block*/) override { return absl::OkStatus(); }
  absl::Status Commit(bool /*durable*/) override { return absl::OkStatus(); }
};

TEST(Cutter, LetsNoTextPassWhoseMappedFileLostItsEnd) {
  const File file = File::Temporary(testing::TempDir()).value();
  ASSERT_TRUE(file.Write("some text").ok());
  const auto mapping = Mapping::Create(file, 0, 9).value();
  ASSERT_EQ(ftruncate(file.descriptor(), 7), 0);
  // The file's bytes are copied if others come before or after them, and else sent as they lie.
  for (const auto& [before, after] : {std::pair("", ""), {"x", ""}, {"", "x"}}) {
    const Cancellation never;
    BlockDealer dealer({}, {{"w", [] { return std::make_unique<DiscardedUpload>(); }}}, never);
    absl::Status status = dealer.sink().StartSection("s");
    status.Update(dealer.sink().Append(before));
    status.Update(dealer.sink().AppendMapped(mapping, mapping->bytes()));
    status.Update(dealer.sink().Append(after));
    status.Update(dealer.Finish().status());
    EXPECT_TRUE(absl::IsFailedPrecondition(status)) << before << "," << after;
  }
}

}  // namespace
}  // namespace mpcmatch::test
