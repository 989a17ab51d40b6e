#include "tests/support/simulation.h"

#include <algorithm>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <random>

#include "common/algorithms/planner.h"
#include "common/wire/query_codec.h"

namespace mpcmatch::test {
namespace {

class SimulatedExchange final : public Exchange {
 public:
  SimulatedExchange(std::deque<Host>& hosts, const Simulation& simulation)
      : hosts_(hosts), simulation_(simulation) {}

  absl::Status Send(HostId peer, uint32_t round, std::vector<Message> messages) override {
    if (simulation_.tamper) {
      for (Message& message : messages) simulation_.tamper(round, message);
    }
    return hosts_[peer].Deliver(round, std::move(messages));
  }

  absl::Status Flush() override { return absl::OkStatus(); }

 private:
  std::deque<Host>& hosts_;
  const Simulation& simulation_;
};

Layout LayoutOf(const std::vector<Block>& blocks, uint64_t block_size) {
  return {blocks.empty() ? 0 : (blocks.size() - 1) * block_size + blocks.back().text.size(),
          block_size};
}

std::vector<Block> BlocksFor(const Text& text, const Simulation& simulation) {
  std::vector<Block> blocks = Cut(text, simulation.block_size);
  if (!simulation.encoding) return blocks;
  for (Block& block : blocks) block = Stored(block, *simulation.encoding);
  return blocks;
}

// Adds a budget for each worker to `memory`, which must outlive whatever `program` keeps.
absl::StatusOr<Counters> RunBlocks(const std::vector<Block>& blocks, const Simulation& simulation,
                                   const Program& program, std::deque<MemoryBudget>& memory) {
  const size_t workers = std::min(simulation.workers, blocks.size());
  std::vector<HostId> placement;
  std::vector<std::vector<Block>> shares(workers);
  for (const Block& block : blocks) {
    placement.push_back(placement.size() % workers);
    shares[placement.back()].push_back(block);
  }
  ThreadPool pool(simulation.threads);
  std::deque<Host> hosts;
  SimulatedExchange exchange(hosts, simulation);
  for (HostId id = 0; id < workers; ++id) {
    hosts.emplace_back(
        LayoutOf(blocks, simulation.block_size), placement, id, std::move(shares[id]), program,
        Host::Resources{pool, memory.emplace_back(simulation.memory_limit), exchange});
  }

  Counters counters{.machines = blocks.size()};
  for (bool first = true; !hosts.empty(); first = false) {
    MPC_ASSIGN_OR_RETURN(StepReport total, hosts[0].Step());
    for (HostId id = 1; id < workers; ++id) {
      MPC_ASSIGN_OR_RETURN(const StepReport report, hosts[id].Step());
      MPC_RETURN_IF_ERROR(total.Merge(report));
    }
    if (!first) counters.rounds.push_back(total.received);
    if (total.next_round.empty()) break;
    for (const Block& block : blocks) counters.waited_unpacked |= block.text.IsUnpacked();
  }
  return counters;
}

using CursorProgram = std::function<Task<MatchCursorPtr>(Machine&)>;

// Reads a machine's cursor in steps of random length.
class CursorReader {
 public:
  CursorReader(const Machine& machine, MatchCursor& cursor, uint64_t seed)
      : machine_(machine), cursor_(cursor), random_(seed + machine.index()) {}

  std::vector<Match> List() {
    std::vector<Match> matches;
    for (uint64_t at = machine_.begin(); at < machine_.end();) at = Advance(at, matches);
    return matches;
  }

  // Whether counting, skipping and listing in turn agree with `expected`.
  bool Confirm(std::span<const Match> expected) {
    for (uint64_t at = machine_.begin(); at < machine_.end();) {
      std::optional<std::vector<Match>> listed;
      std::optional<std::map<PatternId, uint64_t>> counts;
      if (const uint64_t way = random_() % 5; way == 0) {
        at = Advance(at, listed.emplace());
      } else if (way == 1) {
        cursor_.SkipTo(at = LimitAfter(at));
      } else {
        counts.emplace();
        cursor_.Count(at = LimitAfter(at),
                      [&](PatternId pattern, uint64_t count) { (*counts)[pattern] += count; });
      }
      const std::span passed(expected.begin(),
                             std::ranges::lower_bound(expected, at, {}, &Match::start));
      std::map<PatternId, uint64_t> passed_counts;
      for (const Match& match : passed) ++passed_counts[match.pattern];
      if (counts && *counts != passed_counts) return false;
      if (listed && !std::ranges::equal(*listed, passed)) return false;
      expected = expected.subspan(passed.size());
    }
    return true;
  }

 private:
  uint64_t LimitAfter(uint64_t at) {
    const uint64_t longest = std::min(kCursorStep, machine_.layout().block_size * 2);
    return std::min(machine_.end(), at + 1 + random_() % longest);
  }

  uint64_t Advance(uint64_t at, std::vector<Match>& out) {
    const size_t max_matches = random_() % 4 == 0 ? 1 + random_() % 8 : kCursorStep;
    return cursor_.Advance(LimitAfter(at), max_matches, out);
  }

  const Machine& machine_;
  MatchCursor& cursor_;
  std::minstd_rand random_;
};

// With `confirm`, fails unless the machine's matches are those in `found`; else puts them there.
Task<> ReadCursor(Machine& machine, const CursorProgram& search, uint64_t seed, bool confirm,
                  std::vector<Match>& found) {
  const MatchCursorPtr cursor = co_await search(machine);
  CursorReader reader(machine, *cursor, seed);
  if (!confirm) {
    found = reader.List();
  } else if (!reader.Confirm(found)) {
    co_await machine.Fail(absl::InternalError("counting or skipping disagrees with listing"));
  }
}

absl::StatusOr<PlanOutcome> RunCursors(const std::vector<Block>& blocks,
                                       const Simulation& simulation, const CursorProgram& search,
                                       std::deque<MemoryBudget>& memory) {
  PlanOutcome outcome;
  std::vector<std::vector<Match>> found(blocks.size());
  for (const bool confirm : {false, true}) {
    const Program program = [&](Machine& machine) {
      return ReadCursor(machine, search, simulation.seed, confirm, found[machine.index()]);
    };
    MPC_ASSIGN_OR_RETURN(outcome.counters, RunBlocks(blocks, simulation, program, memory));
    if (!simulation.check_count) break;
  }
  for (const std::vector<Match>& share : found) {
    outcome.matches.insert(outcome.matches.end(), share.begin(), share.end());
  }
  return outcome;
}

// Tells `query` what a job's setup does.
void DescribeJob(const std::vector<Block>& blocks, const Simulation& simulation, Subquery& query) {
  for (const Block& block : blocks) {
    for (const uint8_t byte : block.text.Copy(0, 4096)) ++query.histogram[byte];
  }
  std::ranges::generate(query.seed, std::mt19937_64(simulation.seed));
  query.SetMemory(simulation.memory_limit, std::min(simulation.workers, blocks.size()));
}

Task<MatchCursorPtr> MatchesBy(const SearchProgram& search, Machine& machine,
                               const Subquery& query) {
  SpanCursorPtr spans = co_await search(machine, query);
  co_return MatchesOfPattern(machine, 0, std::move(spans));
}

}  // namespace

uint64_t Counters::max_received_bytes() const {
  uint64_t most = 0;
  for (const RoundStats& round : rounds) most = std::max(most, round.max_received_bytes);
  return most;
}

uint64_t Counters::max_messages() const {
  uint64_t most = 0;
  for (const RoundStats& round : rounds) most = std::max(most, round.messages);
  return most;
}

uint64_t Counters::exchanged_bytes() const {
  uint64_t sum = 0;
  for (const RoundStats& round : rounds) sum += round.bytes;
  return sum;
}

absl::StatusOr<Counters> RunMachines(const Text& text, const Simulation& simulation,
                                     const Program& program) {
  std::deque<MemoryBudget> memory;
  return RunBlocks(Cut(text, simulation.block_size), simulation, program, memory);
}

absl::StatusOr<Counters> RunMachines(size_t machines, const Simulation& simulation,
                                     const Program& program) {
  return RunMachines(Raw(std::string(machines * simulation.block_size, '.')), simulation, program);
}

absl::StatusOr<SearchOutcome> RunSearch(const Pattern& pattern, const Text& text,
                                        const Subplan& plan, const Simulation& simulation,
                                        const SearchProgram& search) {
  const std::vector<Block> blocks = BlocksFor(text, simulation);
  const Layout layout = LayoutOf(blocks, simulation.block_size);
  SearchOutcome outcome;
  if (pattern.outline.size() > layout.text_size) return outcome;

  std::deque<MemoryBudget> memory;  // The tables that the query shares hold reservations.
  Subquery query;
  query.plan = plan;
  query.plan.patterns = {0};
  query.outline = pattern.outline;
  DescribeJob(blocks, simulation, query);
  if (plan.whole_pattern) query.whole_pattern = pattern.elements;
  for (MachineId i = 0; !plan.whole_pattern && layout.Begin(i) < pattern.elements.size(); ++i) {
    const std::span rest = pattern.elements.subspan(layout.Begin(i));
    query.pattern_blocks[i] = rest.first(std::min(rest.size(), layout.block_size));
  }

  const CursorProgram program = [&](Machine& machine) { return MatchesBy(search, machine, query); };
  MPC_ASSIGN_OR_RETURN(PlanOutcome found, RunCursors(blocks, simulation, program, memory));
  for (const Match& match : found.matches) outcome.matches.push_back({match.start, match.end});
  outcome.counters = std::move(found.counters);
  return outcome;
}

absl::StatusOr<PlanOutcome> RunPlan(const PatternSet& patterns, const Text& text, const Plan& plan,
                                    const Simulation& simulation) {
  const std::vector<Block> blocks = BlocksFor(text, simulation);
  const Layout layout = LayoutOf(blocks, simulation.block_size);
  const Plan needed = WithoutOverlongPatterns(plan, patterns, layout);
  if (needed.empty()) return PlanOutcome();

  std::deque<MemoryBudget> memory;
  std::string stream;
  Query query;
  MPC_RETURN_IF_ERROR(SendQuery(needed, patterns, layout, stream, query));
  for (Subquery& subquery : query) DescribeJob(blocks, simulation, subquery);
  const CursorProgram program = [&query](Machine& machine) { return Search(machine, query); };
  return RunCursors(blocks, simulation, program, memory);
}

absl::Status SendQuery(const Plan& plan, const PatternSet& patterns, const Layout& layout,
                       std::string& stream, Query& query) {
  const std::vector<HostId> placement(layout.machines());
  const Share share{layout, placement, 0};
  const cluster::QuerySetup setup = EncodeQuerySetup(plan, patterns, {});
  MPC_RETURN_IF_ERROR(WritePatternStream(plan, patterns, share, [&](std::string_view bytes) {
    stream += bytes;
    return absl::OkStatus();
  }));
  MPC_ASSIGN_OR_RETURN(const uint64_t size, PatternStreamSize(setup, share));
  if (size != stream.size()) return absl::InternalError("the stream is not of the stated size");
  return DecodeQuery(setup, stream, share, query);
}

}  // namespace mpcmatch::test
