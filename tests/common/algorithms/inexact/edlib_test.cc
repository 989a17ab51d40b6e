// edlib is an oracle that shares no code and no author with the naive reference, and takes patterns
// that are too long for that.

#include <edlib.h>

#include <algorithm>
#include <string>
#include <vector>

#include "tests/common/algorithms/inexact/search.h"
#include "tests/support/every_target.h"

namespace mpcmatch::test {
namespace {

// The distance to the whole of `text`, or with EDLIB_MODE_HW to its nearest span; -1 if over
// `most`.
int EdlibDistance(std::string_view pattern, std::string_view text, int most, EdlibAlignMode mode) {
  const EdlibAlignResult result =
      edlibAlign(pattern.data(), pattern.size(), text.data(), text.size(),
                 edlibNewAlignConfig(most, mode, EDLIB_TASK_DISTANCE, nullptr, 0));
  const int distance = result.editDistance;
  edlibFreeAlignResult(result);
  return distance;
}

// Each row has the distance that edlib gives its span, and each record's best row is as near as the
// nearest span that edlib finds there.
void CheckWithEdlib(const InexactSearch& search, Algorithm algorithm, uint64_t block_size) {
  const std::string& pattern = search.sources.front();
  const int most = search.options.tolerance.most;
  SCOPED_TRACE(Cat(NameOf(algorithm), " S=", block_size, " m=", pattern.size(), " K=", most));
  const std::vector<Match> matches =
      RunInexact(search, algorithm, {.block_size = block_size, .check_count = false}).matches;
  for (const auto& [position, record] : RecordsOf(search.text)) {
    int best = -1;
    for (const Match& match : matches) {
      if (match.start - position >= record.size()) continue;
      const std::string_view span = record.substr(match.start - position, match.end - match.start);
      ASSERT_EQ(match.distance, EdlibDistance(pattern, span, most, EDLIB_MODE_NW));
      if (best < 0 || std::cmp_less(match.distance, best)) best = match.distance;
    }
    ASSERT_EQ(best, EdlibDistance(pattern, record, most, EDLIB_MODE_HW));
  }
}

InexactSearch NearCopies(size_t size, uint32_t most, size_t records, std::string_view letters,
                         Random& random) {
  InexactSearch search{{random.String(letters, size)},
                       {.tolerance = {.most = most, .measure = Measure::kEdits}}};
  for (size_t i = 0; i < records; ++i) {
    const size_t changes = random.Between(most / 2, i % 2 == 0 ? most : 2 * most);
    search.text.sections.push_back(Cat(random.String(letters, random.Between(0, 20)),
                                       Mutated(search.sources[0], changes, true, letters, random),
                                       random.String(letters, random.Between(1, 20))));
  }
  return search;
}

MPC_TEST_ON_EVERY_TARGET(Edlib);

TEST_P(Edlib, GivesTheSameDistances) {
  for (const size_t size : {8, 23, 64, 65, 300}) {
    for (const std::string_view letters : {"ACGT", "ab", "abcdefghij"}) {
      const auto search = NearCopies(size, random_.Between(1, size / 4), 4, letters, random_);
      for (const Algorithm algorithm : {Algorithm::kInexactScan, Algorithm::kInexactSeeds}) {
        for (const uint64_t block_size : {size < 100 ? 1 : 20, 37, 10'000}) {
          CheckWithEdlib(search, algorithm, block_size);
        }
      }
    }
  }
}

TEST(EdlibOnLongPatterns, GivesTheSameDistances) {
  Random random;
  const InexactSearch search = NearCopies(65'536, 255, 2, "ACGT", random);
  CheckWithEdlib(search, Algorithm::kInexactScan, kMiB);
  CheckWithEdlib(search, Algorithm::kInexactSeeds, 30'000);
}

}  // namespace
}  // namespace mpcmatch::test
