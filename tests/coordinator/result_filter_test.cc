// Lists of patterns, with every way to select and count their matches, against the naive reference.

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include <gtest/gtest.h>

#include "embedded/embedded.h"
#include "tests/coordinator/local_daemons.h"
#include "tests/coordinator/records.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"

namespace mpcmatch::test {
namespace {

struct ListedMatch {
  uint64_t start;
  uint32_t index;
  bool minus;
  uint64_t end;

  friend auto operator<=>(const ListedMatch&, const ListedMatch&) = default;
};

// The matches of `sources` in one record, in order.
std::vector<ListedMatch> ListMatches(const google::protobuf::RepeatedPtrField<std::string>& sources,
                                     std::string_view record, const v1::SearchRequest& request) {
  std::vector<ListedMatch> matches;
  for (uint32_t index = 0; std::cmp_less(index, sources.size()); ++index) {
    for (const bool minus : {false, true}) {
      if (request.strand() == (minus ? v1::STRAND_PLUS : v1::STRAND_MINUS)) continue;
      const Pattern pattern = MustParse(sources[static_cast<int>(index)],
                                        {.strands = minus ? Strands::kMinus : Strands::kPlus});
      uint64_t free_from = 0;
      for (const auto [start, end] : ReferenceMatches(pattern, record)) {
        if (start < free_from) continue;
        if (request.non_overlapping()) free_from = end;
        matches.push_back({start, index, minus, end});
      }
    }
  }
  std::ranges::sort(matches);
  return matches;
}

// What a search should send, as text.
class ExpectedResults {
 public:
  ExpectedResults(const v1::SearchRequest& request, const Text& text) : request_(request) {
    for (int index = 0; index < request.patterns_size(); ++index) {
      if (request.count_by() == v1::COUNT_BY_PATTERN) counts_[{index, 0}] = 0;
    }
    for (size_t section = 0; section < text.sections.size(); ++section) {
      uint64_t line = 0;
      for (const std::string_view record : RecordsOf(text.sections[section], text.lines)) {
        AddRecord(section, line += text.lines ? 1 : 0, record);
      }
    }
    for (const auto& [key, count] : counts_)
      rows.push_back(Cat(key.first, ":", key.second, " ", count));
  }

  std::vector<std::string> rows;
  uint64_t results = 0;

 private:
  void AddRecord(size_t section, uint64_t line, std::string_view record) {
    std::vector<ListedMatch> matches = ListMatches(request_.patterns(), record, request_);
    std::set<uint32_t> held;
    for (const ListedMatch& match : matches) held.insert(match.index);
    const bool selects =
        request_.records() || request_.all_patterns() || request_.not_patterns_size() > 0;
    if (selects && !matches.empty()) matches.resize(1);
    if (request_.all_patterns() && std::cmp_less(held.size(), request_.patterns_size())) return;
    if (!ListMatches(request_.not_patterns(), record, request_).empty()) return;

    for (const ListedMatch& match : matches) {
      if (request_.has_limit() && results == request_.limit()) return;
      ++results;
      if (request_.count_by() == v1::COUNT_BY_PATTERN) {
        for (const uint32_t index : selects ? held : std::set{match.index}) ++counts_[{index, 0}];
      } else if (request_.count_by() != v1::COUNT_BY_UNSPECIFIED) {
        ++counts_[{section, request_.count_by() == v1::COUNT_BY_RECORD ? line : 0}];
      } else if (!request_.count_only()) {
        rows.push_back(Cat(section, ":", line, " ", match.start, "-", match.end, " #", match.index,
                           match.minus ? "- " : "+ ", request_.whole_lines() ? record : ""));
      }
    }
  }

  const v1::SearchRequest& request_;
  std::map<std::pair<uint64_t, uint64_t>, uint64_t> counts_;
};

void AppendResults(const v1::SearchResponse& event, const Text& text,
                   std::vector<std::string>& rows) {
  if (event.has_line_part()) rows.back() += event.line_part().data();
  const v1::MatchBatch& batch = event.matches();
  std::string_view texts = batch.texts();
  for (int i = 0; i < batch.starts_size(); ++i) {
    const size_t size = batch.text_sizes().empty() ? 0 : batch.text_sizes(i);
    rows.push_back(Cat(batch.names(static_cast<int>(batch.name_indexes(i))), ":",
                       batch.lines().empty() ? 0 : batch.lines(i), " ", batch.starts(i), "-",
                       batch.ends(i), " #", batch.patterns(i),
                       !batch.minus().empty() && batch.minus(i) ? "- " : "+ ",
                       texts.substr(0, size)));
    texts.remove_prefix(size);
  }
  const v1::CountBatch& counts = event.counts();
  for (int i = 0; i < counts.counts_size(); ++i) {
    const uint64_t index = counts.indexes(i);
    if (!counts.names().empty()) {
      const auto before = std::span(text.sections).first(std::stoul(counts.names(i)));
      EXPECT_EQ(index, before.size() - std::ranges::count(before, ""));
    }
    rows.push_back(Cat(counts.names().empty() ? Cat(index) : counts.names(i), ":",
                       counts.lines().empty() ? 0 : counts.lines(i), " ", counts.counts(i)));
  }
}

v1::SearchRequest RandomListRequest(Random& random) {
  v1::SearchRequest request;
  for (size_t count = random.Between(1, random.OneIn(2) ? 3 : 9); count > 0; --count) {
    request.add_patterns(random.PatternSource("?[+*", random.Between(1, 5)));
  }
  while (random.OneIn(4))
    request.add_not_patterns(random.PatternSource("?[+*", random.Between(3, 8)));
  if (random.OneIn(3)) request.set_strand(static_cast<v1::Strand>(random.Between(1, 2)));
  request.set_all_patterns(random.OneIn(5));
  request.set_records(random.OneIn(5));
  request.set_non_overlapping(random.OneIn(5));
  if (random.OneIn(2)) request.set_count_by(static_cast<v1::CountBy>(random.Between(1, 3)));
  request.set_count_only(request.count_by() == v1::COUNT_BY_UNSPECIFIED && random.OneIn(5));
  if (random.OneIn(5)) request.set_limit(random.Between(0, 9));
  request.set_block_size(random.Between(1, random.OneIn(3) ? 300 : 16));
  return request;
}

void CheckRandomLists(Searcher& searcher, int count) {
  Random random;
  for (; count > 0 && !testing::Test::HasFailure(); --count) {
    v1::SearchRequest request = RandomListRequest(random);
    const Text text = random.TextFor(MustParse(request.patterns(0)));
    request.set_format(text.lines ? v1::FORMAT_LINES : v1::FORMAT_RAW);
    request.set_whole_lines(text.lines && (request.records() || request.all_patterns()));
    SCOPED_TRACE(request.ShortDebugString() + " on " + testing::PrintToString(text.sections));
    const ExpectedResults expected(request, text);

    // Some of the patterns go in the request, and the rest beside it.
    const auto kept = static_cast<int>(random.Between(0, request.patterns_size()));
    const std::vector<std::string_view> rest(request.patterns().begin() + kept,
                                             request.patterns().end());
    v1::SearchRequest head = request;
    head.mutable_patterns()->DeleteSubrange(kept, request.patterns_size() - kept);

    std::vector<std::string> rows;
    uint64_t results = 0;
    const auto take = [&](const v1::SearchResponse& event) {
      AppendResults(event, text, rows);
      if (event.has_summary()) results = event.summary().matches();
      return absl::OkStatus();
    };
    EXPECT_EQ(searcher.Search(head, {.text = WriterOf(text), .patterns = rest}, take),
              absl::OkStatus());
    EXPECT_EQ(rows, expected.rows);
    EXPECT_EQ(results, expected.results);
  }
}

TEST(ResultFilter, AgreesWithTheReferenceEmbedded) {
  CheckRandomLists(*MakeEmbeddedCluster({.workers = 3, .threads = 2}), 600);
}

TEST(ResultFilter, AgreesWithTheReferenceOverGrpc) {
  CheckRandomLists(LocalDaemons().client(), 100);
}

}  // namespace
}  // namespace mpcmatch::test
