// `auto` answers whatever a forced algorithm does, under the same memory limit.

#include <optional>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "common/algorithms/core/strategy.h"
#include "embedded/embedded.h"
#include "tests/coordinator/records.h"
#include "tests/support/random.h"

namespace mpcmatch::test {
namespace {

constexpr uint64_t kTightBlockSize = 32 * kKiB;

// The summary, or nothing if the algorithm cannot take the pattern or runs out of memory.
std::optional<v1::Summary> CountWithin(uint64_t memory, Algorithm algorithm,
                                       const std::string& source, const Text& text) {
  v1::SearchRequest request;
  request.set_pattern(source);
  request.set_algorithm(static_cast<v1::Algorithm>(algorithm));
  request.set_block_size(kTightBlockSize);
  request.set_count_only(true);
  std::optional<v1::Summary> summary;
  const absl::Status status =
      MakeEmbeddedCluster({.workers = 2, .threads = 1, .memory_limit = memory})
          ->Search(request, {.text = WriterOf(text)}, [&](const v1::SearchResponse& event) {
            if (event.has_summary()) summary = event.summary();
            return absl::OkStatus();
          });
  EXPECT_TRUE(status.ok() || absl::IsInvalidArgument(status) || absl::IsResourceExhausted(status))
      << status;
  return summary;
}

TEST(Job, AutoAnswersWhateverAForcedAlgorithmDoes) {
  Random random;
  const Text text = Raw(random.String("ACGT", 16 * kTightBlockSize));
  const auto part = [&](size_t at, size_t size) { return text.sections[0].substr(at, size); };
  const std::vector<std::string> sources = {
      part(1000, 30'000) + "*" + part(200'000, 30'000),
      part(1000, 12'000) + "*" + part(200'000, 12'000),
      part(1000, 3000) + "+" + part(4000, 1000),
      "GAT*" + part(9000, 3000) + "+" + part(12'000, 900),
      part(1000, 30'000),
      part(1000, 10'000) + "?" + part(11'001, 10'000),
      part(1000, 4000),
  };
  int answered = 0;
  int by_fallback = 0;
  for (const std::string& source : sources) {
    for (const uint64_t memory : {16 * kKiB, 64 * kKiB, 256 * kKiB, kMiB}) {
      const std::optional<v1::Summary> chosen = CountWithin(memory, Algorithm::kAuto, source, text);
      if (chosen) {
        EXPECT_GT(chosen->matches(), 0);
        ++answered;
        by_fallback += chosen->has_fallback() ? 1 : 0;
        continue;
      }
      for (const Strategy* strategy : Strategies()) {
        if (strategy->takes_trees) continue;
        EXPECT_FALSE(CountWithin(memory, strategy->algorithm, source, text))
            << strategy->name << " in " << memory << " for " << source.size();
      }
    }
  }
  EXPECT_GT(answered, sources.size());
  EXPECT_GT(by_fallback, 0);
}

}  // namespace
}  // namespace mpcmatch::test
