// Lists of patterns, with every way to select and count their matches, against the naive reference.

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include <absl/time/clock.h>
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
      std::vector<std::string_view> records = RecordsOf(text.sections[section], text.lines);
      if (text.lines && records.back().empty()) records.pop_back();
      AddSection(section, records, text.lines);
    }
    for (const auto& [key, count] : counts_)
      rows.push_back(Cat(key.first, ":", key.second, " ", count));
  }

  std::vector<std::string> rows;
  uint64_t results = 0;

 private:
  void AddSection(size_t section, const std::vector<std::string_view>& records, bool lines) {
    std::vector<std::vector<std::string>> rows_of(records.size());
    for (size_t i = 0; i < records.size(); ++i) {
      AddRecord(section, lines ? i + 1 : 0, records[i], rows_of[i]);
    }
    for (size_t i = 0; i < records.size(); ++i) {
      const auto near = std::span(rows_of)
                            .first(std::min(records.size(), i + 1 + request_.lines_before()))
                            .subspan(i - std::min<size_t>(i, request_.lines_after()));
      if (rows_of[i].empty() && !std::ranges::all_of(near, &std::vector<std::string>::empty)) {
        rows.push_back(Cat("context ", section, ":", i + 1, " 0-0 #0+ ", records[i]));
      }
      rows.insert(rows.end(), rows_of[i].begin(), rows_of[i].end());
    }
  }

  void AddRecord(size_t section, uint64_t line, std::string_view record,
                 std::vector<std::string>& listed) {
    std::vector<ListedMatch> matches = ListMatches(request_.patterns(), record, request_);
    std::set<uint32_t> held;
    for (const ListedMatch& match : matches) held.insert(match.index);
    const bool selects = request_.records() || request_.all_patterns() ||
                         request_.not_patterns_size() > 0 || request_.invert();
    if (selects && !matches.empty()) matches.resize(1);
    if ((request_.all_patterns() && std::cmp_less(held.size(), request_.patterns_size())) ||
        !ListMatches(request_.not_patterns(), record, request_).empty()) {
      matches.clear();
    }
    if (request_.invert()) matches.assign(matches.empty() ? 1 : 0, {});

    for (const ListedMatch& match : matches) {
      if (request_.has_limit() && results == request_.limit()) return;
      ++results;
      if (request_.count_by() == v1::COUNT_BY_PATTERN) {
        for (const uint32_t index : selects ? held : std::set{match.index}) ++counts_[{index, 0}];
      } else if (request_.count_by() != v1::COUNT_BY_UNSPECIFIED) {
        ++counts_[{section, request_.count_by() == v1::COUNT_BY_RECORD ? line : 0}];
      } else if (!request_.count_only()) {
        listed.push_back(Cat(section, ":", line, " ", match.start, "-", match.end, " #",
                             match.index, match.minus ? "- " : "+ ",
                             request_.whole_lines() ? record : ""));
      }
    }
  }

  const v1::SearchRequest& request_;
  std::map<std::pair<uint64_t, uint64_t>, uint64_t> counts_;
};

void AppendResults(const v1::SearchResponse& event, const Text& text, bool counts_empty,
                   std::vector<std::string>& rows) {
  if (event.has_line_part()) rows.back() += event.line_part().data();
  const v1::MatchBatch& batch = event.matches();
  std::string_view texts = batch.texts();
  for (int i = 0; i < batch.starts_size(); ++i) {
    const size_t size = batch.text_sizes().empty() ? 0 : batch.text_sizes(i);
    rows.push_back(Cat(!batch.context().empty() && batch.context(i) ? "context " : "",
                       batch.names(static_cast<int>(batch.name_indexes(i))), ":",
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
      EXPECT_EQ(index, before.size() - (counts_empty ? 0 : std::ranges::count(before, "")));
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
  request.set_records(random.OneIn(3));
  request.set_non_overlapping(random.OneIn(5));
  if (random.OneIn(2)) request.set_count_by(static_cast<v1::CountBy>(random.Between(1, 3)));
  request.set_count_only(request.count_by() == v1::COUNT_BY_UNSPECIFIED && random.OneIn(5));
  request.set_invert(request.count_by() != v1::COUNT_BY_PATTERN && random.OneIn(4));
  if (random.OneIn(5)) request.set_limit(random.Between(0, 9));
  request.set_block_size(random.Between(1, random.OneIn(3) ? 300 : 16));
  return request;
}

// Like WriterOf, with pauses between some of the records.
StreamWriter StreamOf(const Text& text, Random& random) {
  return [&](StreamSink& sink) {
    for (size_t i = 0; i < text.sections.size(); ++i) {
      MPC_RETURN_IF_ERROR(sink.StartSection(Cat(i)));
      std::string_view rest = text.sections[i];
      do {
        const size_t feed = text.lines ? rest.find('\n') : std::string_view::npos;
        const std::string_view record = rest.substr(0, std::min(feed, rest.size()) + 1);
        rest.remove_prefix(record.size());
        MPC_RETURN_IF_ERROR(sink.Append(record));
        if (random.OneIn(2)) continue;
        MPC_RETURN_IF_ERROR(sink.Pause());
        // A change of format is sure to end the segment, which a pause may not.
        if (rest.empty()) MPC_RETURN_IF_ERROR(sink.SetFormat(v1::FORMAT_FASTA));
        MPC_RETURN_IF_ERROR(sink.SetFormat(text.lines ? v1::FORMAT_LINES : v1::FORMAT_RAW));
        absl::SleepFor(absl::Milliseconds(1));
      } while (!rest.empty());
    }
    return absl::OkStatus();
  };
}

void CheckRandomLists(Searcher& searcher, int count) {
  Random random;
  for (; count > 0 && !testing::Test::HasFailure(); --count) {
    v1::SearchRequest request = RandomListRequest(random);
    Text text = random.TextFor(MustParse(request.patterns(0)));
    while (random.OneIn(2)) {
      const std::vector<std::string> more = {"", "\n", "\n\nx\r\n", "x\ny\nz\nx\ny\nz\n"};
      const std::string& extra = more[random.Between(0, more.size() - 1)];
      const auto place = text.sections.begin() + random.Between(0, text.sections.size() - 1);
      if (random.OneIn(2)) {
        text.sections.insert(place, extra);
      } else {
        place->insert(0, extra);
      }
    }
    request.set_format(text.lines ? v1::FORMAT_LINES : v1::FORMAT_RAW);
    request.set_whole_lines(text.lines &&
                            (request.records() || request.all_patterns() || request.invert()));
    if (request.whole_lines() && random.OneIn(2)) {
      request.set_lines_before(random.Between(0, 3));
      request.set_lines_after(random.Between(0, 3));
    }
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
      AppendResults(event, text, request.invert() && !text.lines, rows);
      if (event.has_summary()) results = event.summary().matches();
      return absl::OkStatus();
    };
    const SearchInput input = random.OneIn(2)
                                  ? SearchInput{.text = WriterOf(text), .patterns = rest}
                                  : SearchInput{.patterns = rest, .stream = StreamOf(text, random)};
    EXPECT_EQ(searcher.Search(head, input, take), absl::OkStatus());
    EXPECT_EQ(rows, expected.rows);
    EXPECT_EQ(results, expected.results);
  }
}

TEST(ResultFilter, AgreesWithTheReferenceEmbedded) {
  CheckRandomLists(*MakeEmbeddedCluster({.workers = 3, .threads = 2}), 1000);
}

TEST(ResultFilter, AgreesWithTheReferenceOverGrpc) {
  CheckRandomLists(LocalDaemons().client(), 150);
}

}  // namespace
}  // namespace mpcmatch::test
