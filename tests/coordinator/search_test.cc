// Every algorithm against the naive reference, through the coordinator and three workers, over the
// in-memory exchange and over gRPC.

#include <map>

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "common/algorithms/planner.h"
#include "embedded/embedded.h"
#include "tests/coordinator/local_daemons.h"
#include "tests/coordinator/records.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

// A match as "section:line start-end text".
using Rows = std::vector<std::string>;

constexpr uint32_t kTextLimit = 5;

// The kinds of element that each algorithm takes besides literals.
const std::map<Algorithm, std::string> kKinds = {
    {Algorithm::kAuto, "?[+*"},   {Algorithm::kCover, "?[+"},      {Algorithm::kFingerprint, ""},
    {Algorithm::kFft, "?["},      {Algorithm::kRuns, "+"},         {Algorithm::kStarDp, "?[+*"},
    {Algorithm::kStarGraph, "*"}, {Algorithm::kStarRelay, "?[+*"}, {Algorithm::kDictionary, "?[+*"},
};

Rows ExpectedRows(const Pattern& pattern, const Text& text, const v1::SearchRequest& request) {
  Rows rows;
  for (size_t section = 0; section < text.sections.size(); ++section) {
    uint64_t line = 0;
    for (const std::string_view record : RecordsOf(text.sections[section], text.lines)) {
      line += text.lines ? 1 : 0;
      uint64_t free_from = 0;
      for (const auto [start, end] : ReferenceMatches(pattern, record)) {
        if (start < free_from) continue;
        if (request.non_overlapping()) free_from = end;
        if (request.records()) free_from = UINT64_MAX;
        const std::string_view shown =
            request.whole_lines() ? record
                                  : record.substr(start, end - start).substr(0, kTextLimit);
        rows.push_back(Cat(section, ":", line, " ", start, "-", end, " ", shown));
      }
    }
  }
  if (request.has_limit() && rows.size() > request.limit()) rows.resize(request.limit());
  return rows;
}

struct Answer {
  absl::Status Take(const v1::SearchResponse& response) {
    if (response.has_plan()) algorithm = response.plan().algorithm();
    if (response.has_summary()) count = response.summary().matches();
    if (response.has_line_part()) rows.back() += response.line_part().data();
    const v1::MatchBatch& batch = response.matches();
    std::string_view texts = batch.texts();
    for (int i = 0; i < batch.starts_size(); ++i) {
      rows.push_back(Cat(batch.names(static_cast<int>(batch.name_indexes(i))), ":",
                         batch.lines().empty() ? 0 : batch.lines(i), " ", batch.starts(i), "-",
                         batch.ends(i), " ", texts.substr(0, batch.text_sizes(i))));
      texts.remove_prefix(batch.text_sizes(i));
    }
    return absl::OkStatus();
  }

  std::string algorithm;
  Rows rows;
  uint64_t count = 0;
};

// Compares one search with the reference. Returns false if the algorithm cannot take the pattern.
bool CheckSearch(Searcher& searcher, Algorithm algorithm, const std::string& source,
                 const Text& text, uint64_t block_size, v1::SearchRequest request = {}) {
  const Pattern pattern =
      MustParse(source, {.ignore_case = request.letter_case() == v1::LETTER_CASE_IGNORED});
  if (!MakePlan(MustParseAll({source}), {{kMiB, block_size}}, algorithm).ok()) return false;
  request.set_pattern(source);
  request.set_algorithm(static_cast<v1::Algorithm>(algorithm));
  request.set_format(text.lines ? v1::FORMAT_LINES : v1::FORMAT_RAW);
  request.set_block_size(block_size);
  request.set_text_limit(kTextLimit);
  SCOPED_TRACE(request.ShortDebugString() + " on " + testing::PrintToString(text.sections));

  Answer answer;
  EXPECT_EQ(searcher.Search(request, {.text = request.dataset().empty() ? WriterOf(text) : nullptr},
                            [&](const v1::SearchResponse& event) { return answer.Take(event); }),
            absl::OkStatus());
  const Rows expected = ExpectedRows(pattern, text, request);
  EXPECT_EQ(answer.count, expected.size());
  EXPECT_EQ(answer.rows, request.count_only() ? Rows() : expected);
  EXPECT_TRUE(algorithm == Algorithm::kAuto || answer.algorithm == NameOf(algorithm));
  return true;
}

void CheckRandomSearches(Searcher& searcher, Algorithm algorithm, int count, Random& random) {
  while (count > 0 && !testing::Test::HasFailure()) {
    const std::string source = random.PatternSource(kKinds.at(algorithm), random.Between(1, 9));
    const Text text = random.TextFor(MustParse(source));
    v1::SearchRequest request;
    if (random.OneIn(4)) request.set_letter_case(v1::LETTER_CASE_IGNORED);
    request.set_non_overlapping(random.OneIn(5));
    request.set_records(random.OneIn(5));
    request.set_whole_lines(request.records() && text.lines);
    request.set_count_only(random.OneIn(5));
    if (random.OneIn(5)) request.set_limit(random.Between(0, 9));
    const uint64_t block_size = random.Between(1, random.OneIn(3) ? 300 : 16);
    if (CheckSearch(searcher, algorithm, source, text, block_size, request)) --count;
  }
}

class EveryAlgorithm : public testing::TestWithParam<std::tuple<bool, Algorithm>> {
 protected:
  static bool over_grpc() { return std::get<0>(GetParam()); }
  static Algorithm algorithm() { return std::get<1>(GetParam()); }
  static void TearDownTestSuite() { daemons_ = nullptr; }

  Searcher& searcher() {
    if (!over_grpc()) return *embedded_;
    if (daemons_ == nullptr) daemons_ = std::make_unique<LocalDaemons>();
    return daemons_->client();
  }

  // A request for `text`, which on a cluster is stored once rather than for every search.
  v1::SearchRequest RequestFor(const Text& text, uint64_t block_size) {
    v1::SearchRequest request;
    if (!over_grpc()) return request;
    searcher();
    v1::LoadHeader header;
    header.set_name("small");
    header.set_format(v1::FORMAT_LINES);
    header.set_block_size(block_size);
    header.set_replace(true);
    const TextWriter write = [&](TextSink& sink) {
      MPC_RETURN_IF_ERROR(sink.StartSection("0"));
      return sink.Append(text.sections[0]);
    };
    EXPECT_EQ(daemons_->client().Load(header, write).status(), absl::OkStatus());
    request.set_dataset(header.name());
    return request;
  }

 private:
  static inline std::unique_ptr<LocalDaemons> daemons_;
  std::unique_ptr<Searcher> embedded_ = MakeEmbeddedCluster({.workers = 3, .threads = 2});
};

TEST_P(EveryAlgorithm, FindsEverySmallPatternInEverySmallText) {
  Text text = Lines("");
  for (const std::string& record : AllStrings({"a", "b"}, 0, 4)) text.sections[0] += record + "\n";
  int checked = 0;
  for (const uint64_t block_size : {1, 2, 3, 4}) {
    const v1::SearchRequest request = RequestFor(text, block_size);
    for (const std::string& source : AllStrings({"a", "b", "?", "a+", "*"}, 1, 3)) {
      if (source.starts_with('*') || source.ends_with('*')) continue;
      checked += CheckSearch(searcher(), algorithm(), source, text, block_size, request) ? 1 : 0;
      if (HasFailure()) return;
    }
  }
  EXPECT_GT(checked, 0);
}

TEST_P(EveryAlgorithm, AgreesWithTheReferenceOnRandomSearches) {
  Random random;
  CheckRandomSearches(searcher(), algorithm(), over_grpc() ? 20 : 100, random);
}

INSTANTIATE_TEST_SUITE_P(
    Exchanges, EveryAlgorithm,
    testing::Combine(testing::Bool(),
                     testing::Values(Algorithm::kAuto, Algorithm::kCover, Algorithm::kFingerprint,
                                     Algorithm::kFft, Algorithm::kRuns, Algorithm::kStarDp,
                                     Algorithm::kStarGraph, Algorithm::kStarRelay,
                                     Algorithm::kDictionary)),
    [](const auto& test) {
      std::string name =
          Cat(std::get<0>(test.param) ? "grpc_" : "memory_", NameOf(std::get<1>(test.param)));
      std::ranges::replace(name, '-', '_');
      return name;
    });

TEST(EverySimdTarget, ServesEveryAlgorithm) {
  Random random;
  const std::unique_ptr<Searcher> searcher = MakeEmbeddedCluster({});
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    for (const auto& [algorithm, kinds] : kKinds)
      CheckRandomSearches(*searcher, algorithm, 20, random);
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace mpcmatch::test
