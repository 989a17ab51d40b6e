#include "common/pattern/content.h"

#include <gtest/gtest.h>

#include "tests/common/pattern/meaning.h"
#include "tests/support/random.h"

namespace mpcmatch::test {
namespace {

bool MayDepend(std::string_view source, const PatternOptions& options) {
  return MayDependOnContent({&source, 1}, options);
}

TEST(MayDependOnContent, PassesUsualListsInAscii) {
  EXPECT_FALSE(MayDepend("disk*f[^u]ll", {.ignore_case = true}));
  EXPECT_FALSE(MayDepend("café", {}));
  EXPECT_TRUE(MayDepend("café", {.ignore_case = true}));
  EXPECT_FALSE(MayDepend(R"(^(?:www\.)?[a-z]+\d{2}\.org\b)", {.syntax = Syntax::kRegex}));
  EXPECT_TRUE(MayDepend("a.c", {.syntax = Syntax::kRegex}));
}

TEST(MayDependOnContent, IsTrueOfEverySourceThatDoes) {
  const std::string_view parts[] = {
      "k",   "s",    "é",   ".",     "[",     "[^",   "]",    "^",         "-",        "(",   "(?:",
      ")",   "(?i)", "|",   "+",     "?",     "*",    "\\",   "\\.",       "\\w",      "\\W", "\\b",
      "\\C", "\\Q",  "\\E", "\\xe9", "\\351", "\\pL", "\xe9", "[:^word:]", "[:alpha:]"};
  Random random;
  int independent = 0;
  for (int trial = 0; trial < 5000; ++trial) {
    std::string source;
    for (uint64_t left = random.Between(1, 5); left > 0; --left) {
      source += parts[random.Between(0, std::size(parts) - 1)];
    }
    PatternOptions options{.syntax = random.OneIn(4) ? Syntax::kWildcard : Syntax::kRegex,
                           .ignore_case = random.OneIn(3),
                           .wide = random.OneIn(8)};
    if (MayDepend(source, options)) continue;
    ++independent;
    const std::string in_bytes = Meaning(source, options);
    for (const Content content : {Content::kSequences, Content::kLines}) {
      options.content = content;
      ASSERT_EQ(Meaning(source, options), in_bytes) << source;
    }
  }
  EXPECT_GT(independent, 1000);
}

}  // namespace
}  // namespace mpcmatch::test
