#include "common/kernels/dictionary/dictionary.h"

#include <algorithm>
#include <thread>

#include "tests/common/kernels/dictionary/entries.h"

namespace mpcmatch::test {
namespace {

Hits AllHits(const Dictionary& dictionary, std::string_view text) {
  Hits hits;
  EXPECT_EQ(DictionaryScanner(dictionary, text).List(0, text.size() + 1, SIZE_MAX, hits),
            text.size() + 1);
  return hits;
}

// Lists `text` with random ranges, limits on hits and jumps, and checks every call.
void CheckCalls(const Dictionary& dictionary, std::string_view text, const Hits& expected,
                Random& random) {
  const auto first_from = [&](size_t start) {
    return std::ranges::lower_bound(expected, start, {}, &DictionaryHit::start);
  };
  DictionaryScanner scanner(dictionary, text);
  for (size_t from = 0; from < text.size();) {
    const size_t limit = from + random.Between(1, random.OneIn(4) ? 100'000 : 300);
    const size_t max_hits = random.Between(0, random.OneIn(3) ? 5 : 5000);
    Hits hits = {{7, 7}};
    const size_t reached = scanner.List(from, limit, max_hits, hits);
    ASSERT_TRUE(from < reached && reached <= limit);
    hits.erase(hits.begin());
    ASSERT_EQ(hits, Hits(first_from(from), first_from(reached)));
    ASSERT_TRUE(reached == limit || hits.size() >= max_hits);
    ASSERT_LE(static_cast<size_t>(first_from(reached - 1) - first_from(from)), max_hits);
    from = random.OneIn(10) ? random.Between(from, reached + 200) : reached;
  }
}

void CheckDictionary(Entries& entries, std::string_view text, Random& random) {
  const auto dictionary = entries.Compile(entries.memory);
  ASSERT_TRUE(dictionary.ok()) << dictionary.status();
  const ExactText exact(text);
  const Hits expected = entries.NaiveHits(text);
  ASSERT_EQ(AllHits(**dictionary, exact.view()), expected);
  CheckCalls(**dictionary, exact.view(), expected, random);
}

std::vector<std::string> MixedSources(Random& random, std::string_view letters) {
  std::vector<std::string> sources;
  for (uint64_t kinds = random.Between(1, 4); kinds > 0; --kinds) {
    const size_t min_size = random.Between(1, random.OneIn(2) ? 6 : 40);
    const size_t max_size = min_size + random.Between(0, random.OneIn(4) ? 150 : 8);
    const size_t count = random.Between(1, random.OneIn(2) ? 4 : 150);
    const std::string more(random.OneIn(2) ? "" : random.OneIn(4) ? "????????????#%" : "?#%");
    for (std::string& source :
         RandomSources(random, count, std::string(letters) + more, min_size, max_size)) {
      sources.insert(sources.begin() + random.Between(0, sources.size()), std::move(source));
    }
  }
  return sources;
}

MPC_TEST_ON_EVERY_TARGET(Dictionaries);

TEST_P(Dictionaries, AgreeWithANaiveSearch) {
  for (int i = 0; i < 30 && !HasFailure(); ++i) {
    const std::string_view letters = random_.OneIn(2) ? "abctu" : "abcdefgtuABT@`\x80\xff";
    Entries entries(MixedSources(random_, letters), static_cast<Folding>(i % 3));
    if (random_.OneIn(2)) {
      for (const uint8_t byte : letters) entries.histogram[byte] = random_.Between(0, 1000);
    }
    const size_t size = random_.Between(0, random_.OneIn(3) ? 50 : 1500);
    CheckDictionary(entries, entries.TextFor(random_, letters, size), random_);
  }
}

TEST(Dictionary, FindsTheExampleOfItsHeader) {
  Entries entries({"he", "she", "h?r"});
  const auto dictionary = entries.Compile(entries.memory);
  EXPECT_EQ(AllHits(**dictionary, "ushers"), (Hits{{1, 1}, {2, 0}, {2, 2}}));
  EXPECT_EQ(AllHits(**dictionary, ""), Hits());
  EXPECT_EQ((*dictionary)->entry(1).begin, 2);
}

TEST(Dictionary, MayBeEmpty) {
  Entries entries({});
  EXPECT_EQ(AllHits(**entries.Compile(entries.memory), "abc"), Hits());
}

TEST(Dictionary, TakesHugeEntriesAndThoseLongerThanTheText) {
  Random random;
  std::vector<std::string> sources = RandomSources(random, 20, "abcd", 8, 12);
  sources.push_back(random.String("abcd", 70'000));
  sources.push_back(random.String("abcd?#", 5000));
  sources.push_back(std::string(100, '?') + "abcdab");
  Entries entries(sources);
  CheckDictionary(entries, entries.TextFor(random, "abcd", 3000), random);
  CheckDictionary(entries, "ab" + sources[20] + entries.TextFor(random, "abcd", 6000), random);
}

TEST(Dictionary, NarrowsItsWindowWhereHitsAreDense) {
  Random random;
  std::vector<std::string> sources(100, "aaaaaaaa");
  sources.insert(sources.end(), {"a", "?", "ab"});
  Entries entries(sources);
  CheckDictionary(entries, std::string(900, 'a') + random.String("abc", 3000), random);
}

TEST(Dictionary, ListsAStartWithMoreHitsThanAWindowHolds) {
  Random random;
  Entries entries(std::vector<std::string>(70'000, "abcd"));
  CheckDictionary(entries, "xxabcdxx", random);
}

TEST(Dictionary, FitsItsBudgetOrSaysSo) {
  Random random;
  std::vector<std::string> sources = RandomSources(random, 200, "abcd", 20, 30);
  for (const std::string& source : RandomSources(random, 200, "abcd?#", 2, 6)) {
    sources.push_back(source);
  }
  sources.push_back(random.String("abcd", 5000));
  Entries entries(sources);
  const std::string text = entries.TextFor(random, "abcd", 500);
  for (uint64_t limit = 0;; limit += 1000) {
    MemoryBudget budget(limit);
    const auto dictionary = entries.Compile(budget);
    if (dictionary.ok()) {
      EXPECT_EQ(AllHits(**dictionary, text), entries.NaiveHits(text));
      break;
    }
    ASSERT_EQ(dictionary.status().code(), absl::StatusCode::kResourceExhausted);
    ASSERT_EQ(budget.used(), 0);
  }
}

TEST(Dictionary, SharesItsFallbackAmongThreads) {
  Random random;
  std::vector<std::string> sources(400, std::string(200, 'a'));
  for (std::string& source : sources) source += random.String("bc", 9);
  Entries entries(sources);
  const auto dictionary = entries.Compile(entries.memory);
  const std::string text = std::string(20'000, 'a') + sources[0];
  std::vector<std::jthread> threads(3);
  for (std::jthread& thread : threads) {
    thread = std::jthread([&] {
      DictionaryScanner scanner(**dictionary, text);
      Hits hits;
      scanner.List(0, text.size(), SIZE_MAX, hits);
      EXPECT_EQ(hits.size(), std::ranges::count(sources, sources[0]));
      EXPECT_GT(scanner.fallbacks(), 0);
    });
  }
}

}  // namespace
}  // namespace mpcmatch::test
