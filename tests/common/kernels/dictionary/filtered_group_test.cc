#include "common/kernels/dictionary/filtered_group.h"

#include <algorithm>

#include "tests/common/kernels/dictionary/entries.h"

namespace mpcmatch::test {
namespace {

std::unique_ptr<const EntryGroup> Filtered(Entries& entries, KeyShape key) {
  return *CompileFilteredGroup(entries.list(), entries.All(), key, LetterModel(entries.list()));
}

// Every start in a run of `a` is a candidate, and takes long to refute.
std::vector<std::string> HostileSources(std::string_view middle) {
  std::vector<std::string> sources;
  for (const char* end : {"b", "bb", "bc", "cab"}) {
    sources.push_back(std::string(100, 'a') + std::string(middle) + end);
  }
  return sources;
}

std::string HostileText(size_t runs) {
  std::string text;
  for (size_t i = 0; i < runs; ++i) text += std::string(2000, 'a') + (i % 2 == 0 ? "bc" : "cab");
  return text;
}

MPC_TEST_ON_EVERY_TARGET(FilteredGroups);

TEST_P(FilteredGroups, AreRightWithEveryShapeOfKey) {
  for (size_t size = 0; size <= kMaxKeySize; ++size) {
    for (size_t stride = 1; stride <= std::clamp<size_t>(size, 1, kMaxKeyStride); stride *= 2) {
      SCOPED_TRACE(testing::Message() << "size " << size << ", stride " << stride);
      std::vector<std::string> sources =
          RandomSources(random_, 12, "abtu", std::max<size_t>(size, 1), size + 6);
      for (std::string& source : sources) {
        if (random_.OneIn(3)) source += random_.String("ab?#%", 3);
        if (random_.OneIn(3)) source.insert(0, random_.String("?#", random_.Between(1, 63)));
      }
      Entries entries(sources, static_cast<Folding>(random_.Between(0, 2)));
      const auto group = Filtered(entries, {size, stride});
      // The first noise is all runs of the keys' bytes, so that grams are sampled.
      for (const char* noise : {"abtu", "aA xyz.\x80\xe1"}) {
        for (const size_t most : {40, random_.OneIn(8) ? 9000 : 600}) {
          const std::string text = entries.TextFor(random_, noise, random_.Between(0, most));
          CheckGroup(entries, *group, text, random_);
        }
      }
    }
  }
}

TEST_P(FilteredGroups, TakeKeysOfAnyBytes) {
  std::string bytes;
  for (int byte = 0; byte < 256; ++byte) {
    if (std::string_view("?#%").find(byte) == std::string_view::npos) bytes.push_back(byte);
  }
  for (const size_t letters : {3, 20, 500}) {
    Entries entries(RandomSources(random_, 30, random_.String(bytes, letters), 6, 10));
    CheckGroup(entries, *Filtered(entries, {6, 2}), entries.TextFor(random_, bytes, 9000), random_);
  }
}

TEST(FilteredGroup, KeepsToThePrefilterOnOrdinaryText) {
  Random random;
  Entries entries(RandomSources(random, 50, "acgt", 23, 23));
  const auto group = Filtered(entries, {23, 8});
  const uint64_t compiled = entries.memory.used();
  EXPECT_EQ(CheckGroup(entries, *group, entries.TextFor(random, "acgt", 50'000), random), 0);
  EXPECT_EQ(entries.memory.used(), compiled);
}

TEST(FilteredGroup, FallsBackOnHostileTextAndComesBack) {
  Random random;
  for (const char* middle : {"aa", "?a"}) {
    Entries entries(HostileSources(middle));
    const std::string text = HostileText(20) + std::string(200'000, 'x') + HostileText(20);
    EXPECT_GE(CheckGroup(entries, *Filtered(entries, {8, 4}), text, random), 2) << middle;
  }
}

TEST(FilteredGroup, StaysRightWhenMemoryRefusesTheFallback) {
  Random random;
  for (const char* middle : {"aa", "?a"}) {
    // Room for nothing, for some of the tables, and for all but the automaton's scanner.
    for (const uint64_t room : {0, 100, 8000}) {
      Entries entries(HostileSources(middle));
      const auto group = Filtered(entries, {8, 4});
      const auto rest =
          entries.memory.Reserve(entries.memory.limit() - entries.memory.used() - room);
      EXPECT_EQ(CheckGroup(entries, *group, HostileText(3), random), 0);
    }
  }
}

}  // namespace
}  // namespace mpcmatch::test
