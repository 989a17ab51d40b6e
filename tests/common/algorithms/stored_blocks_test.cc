// Neither packing nor a skip index changes an answer.
#include <algorithm>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "common/algorithms/planner.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {
namespace {

struct StoredCase {
  Text text;
  std::vector<std::string> sources;
  PatternOptions options;
};

class StoredBlocks : public testing::Test {
 protected:
  // Mixed case, gaps and other letters, in long records and tiny reads.
  Text Genome() {
    Text text{.lines = random_.OneIn(4)};
    for (uint64_t records = random_.Between(1, 12); records > 0; --records) {
      std::string& record = text.sections.emplace_back(random_.String("ACGT", 3));
      for (uint64_t parts = random_.OneIn(2) ? 0 : random_.Between(1, 12); parts > 0; --parts) {
        const char* const kinds[] = {"ACGT", "ACGT", "ACGT", "acgt", "N", "ACGTRYUn-", "A"};
        record += random_.String(kinds[random_.Between(0, 6)], random_.Between(1, 90));
      }
    }
    return text;
  }

  // Few grams, so that an index rules out most stretches, with a rare word here and there.
  Text Log() {
    Text text{.lines = !random_.OneIn(4)};
    for (uint64_t files = random_.Between(1, 3); files > 0; --files) {
      std::string& file = text.sections.emplace_back();
      for (uint64_t parts = random_.Between(1, 12); parts > 0; --parts) {
        file += std::string(random_.Between(0, 900), random_.Pick(" x"));
        file += random_.String("abcdEFGh", random_.Between(6, 90));
        if (random_.OneIn(3)) file += random_.OneIn(3) ? "\r\n" : "\n";
      }
    }
    return text;
  }

  // Mostly a rare part of the text.
  std::string Excerpt(const Text& text, size_t size) {
    std::string excerpt;
    for (int tries = 0; tries < 20; ++tries) {
      const std::string& section = text.sections[random_.Between(0, text.sections.size() - 1)];
      excerpt = section.substr(random_.Between(0, section.size() - 1), size);
      if (excerpt.size() == size && excerpt.find_first_of(" x") == std::string::npos) break;
    }
    std::erase_if(excerpt, [](char byte) { return byte == '\n' || byte == '\r' || byte == '-'; });
    excerpt.resize(size, 'A');
    return excerpt;
  }

  std::string Source(const Text& text, const PatternOptions& options) {
    std::string source = Excerpt(text, random_.Between(5, random_.OneIn(6) ? 80 : 24));
    const size_t at = random_.Between(1, source.size() - 1);
    if (options.syntax == Syntax::kRegex) {
      const std::string forms[] = {source + "|" + Excerpt(text, 6),
                                   "[ x]*" + source,
                                   source + ".*" + Excerpt(text, 5),
                                   ".{0,70}" + source,
                                   "^.*" + source,
                                   "\\b" + source};
      return forms[random_.Between(0, 5)];
    }
    if (random_.OneIn(3)) source[at] = random_.Pick(options.iupac ? "?NR" : "?a");
    if (options.tolerance.IsGiven() || random_.OneIn(2)) return source;
    const std::string forms[] = {source + "*" + Excerpt(text, 5), Excerpt(text, 2) + "*" + source,
                                 "x+" + source, "A+" + source, source + "A+"};
    return forms[random_.Between(0, 4)];
  }

  StoredCase CaseIn(Text text, bool dna) {
    PatternOptions options{.ignore_case = random_.OneIn(2),
                           .content = text.lines ? Content::kLines : Content::kBytes};
    if (const uint64_t kind = random_.Between(0, 3); kind == 0) {
      options.syntax = Syntax::kRegex;
    } else if (kind == 1) {
      options.tolerance = {.most = static_cast<uint32_t>(random_.Between(0, 3)),
                           .measure = random_.OneIn(3) ? Measure::kEdits : Measure::kMismatches,
                           .circular = random_.OneIn(6)};
    }
    options.iupac = dna && options.syntax != Syntax::kRegex && random_.OneIn(3);
    std::vector<std::string> sources(random_.OneIn(3) ? random_.Between(2, 24) : 1);
    for (std::string& source : sources) source = Source(text, options);
    return {std::move(text), std::move(sources), options};
  }

  // Gives the number of matches.
  size_t ExpectSameAnswer(const StoredCase& test, Algorithm algorithm, BlockEncoding encoding) {
    const std::vector<std::string_view> sources(test.sources.begin(), test.sources.end());
    const absl::StatusOr<PatternSet> patterns = ParsePatterns(sources, test.options);
    if (!patterns.ok()) return 0;
    Simulation simulation{.block_size = random_.Between(100, random_.OneIn(2) ? 400 : 20'000),
                          .check_count = false};
    const absl::StatusOr<Plan> plan =
        MakePlan(*patterns, {{kMiB, simulation.block_size}}, algorithm);
    if (!plan.ok()) return 0;
    const PlanOutcome plain = RunPlan(*patterns, test.text, *plan, simulation).value();
    simulation.encoding = encoding;
    simulation.check_count = true;
    const absl::StatusOr<PlanOutcome> stored = RunPlan(*patterns, test.text, *plan, simulation);
    SCOPED_TRACE(Cat(NameOf(plan->front().root.algorithm), " ", test.sources.front()));
    EXPECT_EQ(stored.status(), absl::OkStatus());
    EXPECT_EQ(stored.value_or(plain).matches, plain.matches);
    // Only `star-graph` reserves memory for that.
    EXPECT_TRUE(algorithm == Algorithm::kStarGraph ||
                !stored.value_or(plain).counters.waited_unpacked);
    return plain.matches.size();
  }

  Random random_;
};

TEST_F(StoredBlocks, PackingChangesNoAnswer) {
  int with_matches = 0;
  for (int round = 0; round < 600 && !HasFailure(); ++round) {
    with_matches += ExpectSameAnswer(CaseIn(Genome(), true), Algorithm::kAuto,
                                     {.pack = BlockEncoding::Use::kAlways}) > 0;
  }
  EXPECT_GT(with_matches, 200);
}

TEST_F(StoredBlocks, PackingLosesNoGuideOfAList) {
  for (int round = 0; round < 60 && !HasFailure(); ++round) {
    StoredCase test{Raw(random_.String("ACGT", 1500))};
    while (test.sources.size() < 60) {
      test.sources.push_back(Excerpt(test.text, random_.Between(17, 30)));
    }
    EXPECT_GT(ExpectSameAnswer(test, Algorithm::kAuto, {.pack = BlockEncoding::Use::kAlways}), 50);
  }
}

TEST_F(StoredBlocks, AnIndexChangesNoAnswer) {
  int with_matches = 0;
  for (int round = 0; round < 600 && !HasFailure(); ++round) {
    with_matches += ExpectSameAnswer(CaseIn(Log(), false), Algorithm::kAuto,
                                     {.index = BlockEncoding::Use::kAlways}) > 0;
  }
  EXPECT_GT(with_matches, 200);
}

TEST_F(StoredBlocks, TheIndexOfALargeBlockLosesNoMatch) {
  std::string bytes(20 * kMiB, ' ');
  const std::vector<std::string_view> words = {"needle", "thimble"};
  constexpr size_t kPlanted = 80;
  const size_t stride = bytes.size() / kPlanted;
  for (size_t i = 0; i < kPlanted; ++i) {
    const std::string_view word = words[i % words.size()];
    bytes.replace(i * stride + random_.Between(0, stride - word.size()), word.size(), word);
  }
  const Simulation simulation{.block_size = bytes.size(),
                              .encoding = BlockEncoding{.index = BlockEncoding::Use::kAlways}};
  const PatternSet patterns = ParsePatterns(words, {}).value();
  const Plan plan = MakePlan(patterns, {{bytes.size(), bytes.size()}}, Algorithm::kAuto).value();
  EXPECT_EQ(RunPlan(patterns, Raw(bytes), plan, simulation).value().matches.size(), kPlanted);
}

TEST_F(StoredBlocks, EveryAlgorithmReadsThem) {
  for (int number = 1; number <= static_cast<int>(Algorithm::kInexactFft); ++number) {
    const auto algorithm = static_cast<Algorithm>(number);
    int with_matches = 0;
    for (int round = 0; round < 2000 && with_matches < 6 && !HasFailure(); ++round) {
      StoredCase test = CaseIn(round % 2 == 0 ? Genome() : Log(), round % 2 == 0);
      test.sources.resize(std::min<size_t>(test.sources.size(), 2));
      with_matches += ExpectSameAnswer(test, algorithm, kPackedAndIndexed) > 0;
    }
    EXPECT_EQ(with_matches, 6) << NameOf(algorithm);
  }
}

}  // namespace
}  // namespace mpcmatch::test
