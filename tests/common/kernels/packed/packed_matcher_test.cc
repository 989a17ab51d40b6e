#include "common/kernels/packed/packed_matcher.h"

#include <algorithm>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "tests/support/every_target.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

std::vector<Dictionary::Entry> EntriesOfPatterns(const PatternSet& patterns) {
  std::vector<Dictionary::Entry> entries;
  entries.reserve(patterns.pieces.size());
  for (const Piece& piece : patterns.pieces) {
    entries.push_back({static_cast<uint32_t>(piece.begin), static_cast<uint32_t>(piece.size)});
  }
  return entries;
}

// Some patterns, and a text that holds copies of them between stretches of other bytes.
struct PackedCase {
  PackedCase(Random& random, size_t count, size_t shortest) {
    text = random.String("ACGT", random.Between(200, 20'000));
    std::vector<std::string> sources;
    while (sources.size() < count) {
      const size_t size = random.Between(shortest, random.OneIn(5) ? 90 : 30);
      std::string& source = sources.emplace_back(text.substr(
          random.OneIn(9) ? text.size() - size : random.Between(0, text.size() - size), size));
      if (random.OneIn(4)) source[random.Between(0, size - 1)] = random.Pick("?NRa");
    }
    for (uint64_t spots = random.Between(0, 20); spots > 0; --spots) {
      const size_t at = random.Between(0, text.size() - 1);
      const char other = random.Pick("NRU-");
      const bool small = random.OneIn(2);
      for (size_t i = at; i < std::min<size_t>(at + random.Between(1, 60), text.size()); ++i) {
        text[i] = small ? static_cast<char>(text[i] | kSmallLetterBit) : other;
      }
    }
    patterns = MustParseAll(sources, {.iupac = random.OneIn(2), .ignore_case = random.OneIn(2)});
    entries = EntriesOfPatterns(patterns);
    starts.begin = random.OneIn(2) ? 0 : random.Between(0, text.size() / 2);
    starts.end = random.OneIn(2) ? text.size() : random.Between(starts.begin, text.size());
  }

  std::vector<DictionaryHit> Within(uint32_t mismatches) const {
    std::vector<DictionaryHit> hits;
    for (uint32_t start = starts.begin; start < starts.end; ++start) {
      for (uint32_t entry = 0; entry < entries.size(); ++entry) {
        const auto [begin, size] = entries[entry];
        uint32_t misses = size > text.size() - start ? UINT32_MAX : 0;
        for (size_t i = 0; i < size && misses <= mismatches; ++i) {
          misses +=
              !patterns.alphabet.Accepts(patterns.elements[begin + i].symbol(), text[start + i]);
        }
        if (misses <= mismatches) hits.push_back({start, entry});
      }
    }
    return hits;
  }

  std::string text;
  PatternSet patterns;
  std::vector<Dictionary::Entry> entries;
  Extent starts;
};

MPC_TEST_ON_EVERY_TARGET(PackedSearch);

TEST_P(PackedSearch, ListsWhatANaiveScanDoes) {
  MemoryBudget memory(kGiB);
  int taken = 0;
  for (int round = 0; round < 200; ++round) {
    const bool many = round % 4 == 0;
    const PackedCase test(random_, many ? 40 : random_.Between(1, 3), many ? 16 : 5);
    const TextPacker packer = *TextPacker::Pack(test.text, SIZE_MAX);
    const PackedMatcher matcher(test.patterns.alphabet, test.patterns.elements, test.entries, 0,
                                memory);
    std::vector<DictionaryHit> hits;
    if (!matcher.List(packer.packed(), test.starts, hits)) continue;
    ++taken;
    ASSERT_EQ(hits, test.Within(0)) << round;
  }
  EXPECT_GT(taken, 120);
}

TEST_P(PackedSearch, SievesOutNoSiteWithMismatches) {
  MemoryBudget memory(kGiB);
  int taken = 0;
  for (int round = 0; round < 100; ++round) {
    const uint32_t mismatches = random_.Between(1, kMostSievedMismatches);
    const PackedCase test(random_, random_.Between(1, 3), 8 + 2 * mismatches);
    const TextPacker packer = *TextPacker::Pack(test.text, SIZE_MAX);
    const PackedMatcher matcher(test.patterns.alphabet, test.patterns.elements, test.entries,
                                mismatches, memory);
    std::vector<DictionaryHit> hits;
    if (!matcher.Sieve(packer.packed(), test.starts, hits)) continue;
    ++taken;
    ASSERT_TRUE(std::ranges::includes(hits, test.Within(mismatches))) << round;
  }
  EXPECT_GT(taken, 60);
}

TEST_P(PackedSearch, FindsAMatchAtTheOnlyStartThatItIsAskedFor) {
  MemoryBudget memory(kGiB);
  const std::string text = random_.String("ACGT", 600);
  const TextPacker packer = *TextPacker::Pack(text, SIZE_MAX);
  for (size_t round = 0; round < 400; ++round) {
    const size_t size = random_.Between(24, 40);
    const auto start = static_cast<uint32_t>(round < 20 ? text.size() - size : round - 20);
    // One pattern goes through either sieve of planes, and a dozen through that of grams.
    std::vector<std::string> sources(random_.OneIn(3) ? 1 : 12);
    for (std::string& source : sources) source = random_.String("ACGT", 24);
    sources.front() = text.substr(start, size);
    std::fill_n(sources.front().begin(), random_.Between(0, 7), '?');
    const PatternSet patterns = MustParseAll(sources, {});
    const std::vector<Dictionary::Entry> entries = EntriesOfPatterns(patterns);
    const PackedMatcher matcher(patterns.alphabet, patterns.elements, entries, 0, memory);
    std::vector<DictionaryHit> hits;
    ASSERT_TRUE(matcher.List(packer.packed(), ExtentAt(start, 1), hits));
    ASSERT_EQ(hits, (std::vector<DictionaryHit>{{start, 0}})) << round;
  }
}

TEST(PackedMatcher, DeclinesWhereCandidatesAreDense) {
  MemoryBudget memory(kGiB);
  const PatternSet patterns = MustParseAll({"AAAAAAAA"}, {});
  const Dictionary::Entry entry{0, 8};
  const PackedMatcher matcher(patterns.alphabet, patterns.elements, {&entry, 1}, 0, memory);
  const TextPacker packer = *TextPacker::Pack(std::string(10'000, 'A'), SIZE_MAX);
  std::vector<DictionaryHit> hits;
  EXPECT_FALSE(matcher.List(packer.packed(), {0, 10'000}, hits));
}

}  // namespace
}  // namespace mpcmatch::test
