#include "tests/support/simulation.h"

#include <algorithm>
#include <deque>
#include <memory>
#include <random>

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
  }
  return counters;
}

// What one machine found.
struct Found {
  std::vector<Span> matches;
  uint64_t count = 0;
};

Task<> SearchAndDrain(Machine& machine, const Subquery& query, const SearchProgram& search,
                      bool count, Found& found) {
  const SpanCursorPtr cursor = co_await search(machine, query);
  std::minstd_rand random(query.seed[0] + machine.index());
  const uint64_t longest = std::min(kCursorStep, machine.layout().block_size * 2);
  for (uint64_t limit = machine.begin(); limit < machine.end();) {
    limit = std::min(machine.end(), limit + 1 + random() % longest);
    if (count) {
      found.count += cursor->Count(limit);
    } else {
      cursor->Advance(limit, found.matches);
    }
  }
}

}  // namespace

uint64_t Counters::max_received_bytes() const {
  uint64_t most = 0;
  for (const RoundStats& round : rounds) most = std::max(most, round.max_received_bytes);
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

absl::StatusOr<SearchOutcome> RunSearch(const Pattern& pattern, const Text& text, const Plan& plan,
                                        const Simulation& simulation, const SearchProgram& search) {
  const std::vector<Block> blocks = Cut(text, simulation.block_size);
  const Layout layout = LayoutOf(blocks, simulation.block_size);
  SearchOutcome outcome{.plan = plan};
  if (pattern.outline.size() > layout.text_size) return outcome;

  std::deque<MemoryBudget> memory;  // The tables that the query shares hold reservations.
  Subquery query;
  query.plan = plan;
  query.outline = pattern.outline;
  for (const Block& block : blocks) {
    for (const uint8_t byte : block.text.substr(0, 4096)) ++query.histogram[byte];
  }
  std::ranges::generate(query.seed, std::mt19937_64(simulation.seed));
  query.SetMemory(simulation.memory_limit, std::min(simulation.workers, blocks.size()));
  if (plan.whole_pattern) query.whole_pattern = pattern.elements;
  for (MachineId i = 0; !plan.whole_pattern && layout.Begin(i) < pattern.elements.size(); ++i) {
    const std::span rest = pattern.elements.subspan(layout.Begin(i));
    query.pattern_blocks[i] = rest.first(std::min(rest.size(), layout.block_size));
  }

  std::vector<Found> found(blocks.size());
  for (const bool count : {false, true}) {
    const Program program = [&](Machine& machine) {
      return SearchAndDrain(machine, query, search, count, found[machine.index()]);
    };
    MPC_ASSIGN_OR_RETURN(outcome.counters, RunBlocks(blocks, simulation, program, memory));
    if (!simulation.check_count) break;
  }
  for (const Found& share : found) {
    if (simulation.check_count && share.count != share.matches.size()) {
      return absl::InternalError(
          Cat("Count gave ", share.count, " and Advance ", share.matches.size()));
    }
    outcome.matches.insert(outcome.matches.end(), share.matches.begin(), share.matches.end());
  }
  return outcome;
}

}  // namespace mpcmatch::test
