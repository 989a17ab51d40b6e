#include "common/block/replay.h"

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/random.h"
#include "tests/support/text.h"

namespace mpcmatch::test {
namespace {

struct SectionList final : TextSink {
  absl::Status StartSection(std::string_view name) override {
    names.emplace_back(name);
    text.sections.emplace_back();
    return absl::OkStatus();
  }
  absl::Status Append(std::string_view bytes) override {
    text.sections.back() += bytes;
    return absl::OkStatus();
  }

  std::vector<std::string> names;
  Text text;
};

TEST(BlockReplay, GivesBackTheRecordsAndNamesOfAnyText) {
  Random random;
  for (int i = 0; i < 500; ++i) {
    Text text{.lines = random.OneIn(2)};
    for (size_t count = random.Between(1, 5); count > 0; --count) {
      text.sections.push_back(random.String("ab\r\n", random.Between(1, 6)));
    }
    const size_t skipped = random.Between(0, text.sections.size() - 1);
    SectionList replayed;
    replayed.text.lines = text.lines;
    BlockReplay replay(replayed, skipped);
    std::vector<std::string> names;
    for (const Block& block : Cut(text, random.Between(1, 8))) {
      ASSERT_EQ(replay.Add(block), absl::OkStatus());
      for (size_t label = 0; label < block.labels.size(); ++label)
        names.emplace_back(block.Name(label));
    }
    EXPECT_EQ(replay.sections(), text.sections.size());
    EXPECT_EQ(replayed.names, std::vector(names.begin() + skipped, names.end()));
    text.sections.erase(text.sections.begin(), text.sections.begin() + skipped);
    ASSERT_EQ(RecordsOf(replayed.text), RecordsOf(text));
  }
}

}  // namespace
}  // namespace mpcmatch::test
