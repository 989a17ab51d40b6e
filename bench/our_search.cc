#include "bench/our_search.h"

#include <algorithm>
#include <optional>

#include "common/algorithms/planner.h"
#include "common/algorithms/search.h"
#include "common/mpc/host.h"
#include "worker/overlap_filter.h"

namespace mpcmatch::bench {
namespace {

// With one host, no message leaves it.
class NoPeers final : public Exchange {
 public:
  absl::Status Send(HostId /*peer*/, uint32_t /*round*/, std::vector<Message> /*all*/) override {
    return absl::InternalError("a message for another host");
  }
  absl::Status Flush() override { return absl::OkStatus(); }
};

// Views of `text`, which stays in memory from one run to the next.
std::vector<Block> BlocksOf(std::string_view text, bool lines) {
  std::vector<Block> blocks;
  for (size_t at = 0; at < text.size(); at += kDefaultBlockSize) {
    const std::string_view part = text.substr(at, kDefaultBlockSize);
    const bool splits_crlf = lines && text.substr(at + part.size() - 1, 2) == "\r\n";
    blocks.push_back({.text = part, .lines = lines, .splits_crlf = splits_crlf});
  }
  return blocks;
}

// Samples the same blocks as a load does.
Histogram SampleOf(std::string_view text) {
  Histogram histogram{};
  for (size_t block = 0; block * kDefaultBlockSize < text.size(); ++block) {
    if (block < 4 || block % 16 == 0)
      AddSample(text.substr(block * kDefaultBlockSize, kDefaultBlockSize), histogram);
  }
  return histogram;
}

Task<> Drain(Machine& machine, const Query& query, bool overlaps, MatchSink take) {
  const MatchCursorPtr cursor = co_await Search(machine, query);
  std::optional<OverlapFilter> filter;
  if (!overlaps) filter.emplace(machine, *cursor);
  std::vector<Match> matches;
  for (uint64_t at = machine.begin(); at < machine.end(); take(matches)) {
    matches.clear();
    at = cursor->Advance(std::min(at + kCursorStep, machine.end()), kCursorStep, matches);
    if (filter) filter->Apply(matches);
  }
}

}  // namespace

absl::StatusOr<std::string_view> ListMatches(const PatternSet& patterns, std::string_view text,
                                             const SearchOptions& options, MatchSink take) {
  const Layout layout{text.size(), kDefaultBlockSize};
  MPC_ASSIGN_OR_RETURN(Plan plan, MakePlan(patterns, {layout}, Algorithm::kAuto));
  if (plan.size() != 1 || !plan.front().whole_pattern) {
    return absl::InvalidArgumentError("the patterns need several algorithms, or exceed a block");
  }
  MemoryBudget memory(DefaultMemoryLimit());
  Query query(1);
  Subquery& subquery = query.front();
  subquery.plan = std::move(plan.front());
  subquery.outline = {patterns.alphabet, patterns.pieces};
  subquery.whole_pattern = patterns.elements;
  subquery.trees = patterns.trees;
  subquery.histogram = SampleOf(text);
  subquery.SetMemory(memory.limit(), 1);

  // On one thread, the blocks are drained in order.
  ThreadPool pool(1);
  NoPeers exchange;
  Host host(layout, std::vector<HostId>(layout.machines()), 0, BlocksOf(text, options.lines),
            [&](Machine& machine) { return Drain(machine, query, options.overlaps, take); },
            {pool, memory, exchange});
  for (;;) {
    MPC_ASSIGN_OR_RETURN(const StepReport report, host.Step());
    if (report.next_round.empty()) return NameOf(subquery.plan.root.algorithm);
  }
}

}  // namespace mpcmatch::bench
