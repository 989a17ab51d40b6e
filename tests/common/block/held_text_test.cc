#include "common/block/held_text.h"

#include <string>

#include <gtest/gtest.h>

#include "common/block/limits.h"

namespace mpcmatch::test {
namespace {

struct SectionLog final : TextSink {
  absl::Status StartSection(std::string_view name) override { return Append(Cat("[", name, "]")); }
  absl::Status Append(std::string_view bytes) override {
    text += bytes;
    return absl::OkStatus();
  }

  std::string text;
};

TEST(HeldText, PassesNothingOfATextWithTooManyBlocks) {
  SectionLog log;
  HeldText held(2, log);
  EXPECT_TRUE(held.StartSection("s").ok());
  EXPECT_TRUE(held.Append(std::string(2 * kMaxTinyBlocks, 'a')).ok());
  EXPECT_TRUE(absl::IsInvalidArgument(held.Append("a")));
  EXPECT_EQ(log.text, "");
}

TEST(HeldText, PassesAllInOrderEvenIfTheNamesAreTooLongToHold) {
  for (const size_t name_size : {size_t{1}, kMaxNameSize}) {
    SectionLog expected;
    SectionLog log;
    HeldText held(1, log);
    for (TextSink* sink : std::initializer_list<TextSink*>{&expected, &held}) {
      for (int i = 0; i < 300; ++i) {
        EXPECT_TRUE(sink->Append(std::string(i % 3 + (i == 0), 'x')).ok());
        EXPECT_TRUE(sink->StartSection(std::string(name_size, 'a' + i % 26)).ok());
      }
      EXPECT_TRUE(sink->Append("end").ok());
    }
    EXPECT_EQ(log.text.empty(), name_size == 1);
    EXPECT_TRUE(held.Release().ok());
    EXPECT_TRUE(log.text == expected.text);
  }
}

}  // namespace
}  // namespace mpcmatch::test
