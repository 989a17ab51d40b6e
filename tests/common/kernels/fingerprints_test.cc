#include "common/kernels/fingerprints.h"

#include <string>

#include <gtest/gtest.h>

#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

TEST(Hasher, ComposesAndDecomposes) {
  Random random;
  const Hasher hasher({~uint64_t{0}, 0x123456789abcdef, 3, 4}, Alphabet());
  const std::string text = random.String(std::string_view("ab\0\xff", 4), 70'000);
  const PrefixHashes dense(hasher, text, 1);
  const PrefixHashes sparse(hasher, text, 37);
  for (int trial = 0; trial < 200; ++trial) {
    const size_t begin = random.Between(0, 300);
    const size_t size = trial == 0 ? 69'000 : random.Between(0, 600);
    const std::string_view part = std::string_view(text).substr(begin, size);
    const Hash hash = hasher.Of(part);
    ASSERT_EQ(dense.Of(begin, begin + size), hash);
    ASSERT_EQ(sparse.Of(begin, begin + size), hash);
    ASSERT_EQ(hasher.Concat(dense.Prefix(begin), hash, size), sparse.Prefix(begin + size));
    const Hash next = dense.Of(begin + 1, begin + size + 1);
    PositionSet found;
    ASSERT_EQ(RollingHash(hasher, size)
                  .Find(hash, text.substr(begin, 1), text.substr(begin + size, 1), next, 0, found),
              next);
    ASSERT_EQ(found.Count({0, 1}), 1);
  }
  EXPECT_NE(hasher.Of(std::string(1, '\0')), hasher.Of(std::string(2, '\0')));
}

TEST(Hasher, HashesTextLikeTheLiteralsThatAcceptItAndDependsOnTheSeed) {
  const Pattern pattern = MustParse("Needle", {.ignore_case = true});
  const Hasher hasher({5, 6, 7, 8}, pattern.outline.alphabet);
  EXPECT_EQ(hasher.Of("nEEDLe"), hasher.Of(pattern.elements));
  EXPECT_NE(Hasher({5, 6, 9, 8}, pattern.outline.alphabet).Of("needle"), hasher.Of("needle"));
}

}  // namespace
}  // namespace mpcmatch::test
