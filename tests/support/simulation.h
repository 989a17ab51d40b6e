// Runs machines in this process, over the in-memory exchange.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "common/algorithms/search.h"
#include "common/mpc/host.h"
#include "common/pattern/parser.h"
#include "tests/support/text.h"

namespace mpcmatch {

inline std::ostream& operator<<(std::ostream& out, const Match& match) {
  return out << match.start << "-" << match.end << " #" << match.pattern << " ~" << match.distance;
}

}  // namespace mpcmatch

namespace mpcmatch::test {

struct Simulation {
  uint64_t block_size = 1;
  size_t workers = 2;
  size_t threads = 1;
  uint64_t memory_limit = uint64_t{4} << 30;  // Of each worker.
  uint64_t seed = 1;
  // Runs a search a second time, and fails it if counting or skipping disagrees with listing.
  bool check_count = true;
  // If it is set, the blocks of a search go through their stored form.
  std::optional<BlockEncoding> encoding;
  // Sees, and may damage, every message between two workers. The first round is 0.
  std::function<void(uint32_t round, Message& message)> tamper;
};

// The runtime's counters.
struct Counters {
  std::vector<RoundStats> rounds;
  uint64_t machines = 0;
  bool waited_unpacked = false;  // Some machine kept its block unpacked from one round to the next.

  uint64_t max_received_bytes() const;
  uint64_t max_messages() const;  // Of all machines in one round.
  uint64_t exchanged_bytes() const;
};

// Runs `program` on one machine for each block of `text`.
absl::StatusOr<Counters> RunMachines(const Text& text, const Simulation& simulation,
                                     const Program& program);

// Runs `program` on `machines` machines whose blocks do not matter.
absl::StatusOr<Counters> RunMachines(size_t machines, const Simulation& simulation,
                                     const Program& program);

struct SearchOutcome {
  std::vector<Span> matches;
  Counters counters;
};

using SearchProgram = std::function<Task<SpanCursorPtr>(Machine&, const Subquery&)>;

// Runs `search` under `plan`, and drains the cursors in uneven steps.
absl::StatusOr<SearchOutcome> RunSearch(const Pattern& pattern, const Text& text,
                                        const Subplan& plan, const Simulation& simulation,
                                        const SearchProgram& search);

struct PlanOutcome {
  std::vector<Match> matches;
  Counters counters;
};

// The same for a whole plan, which reaches the machines as it reaches a worker.
absl::StatusOr<PlanOutcome> RunPlan(const PatternSet& patterns, const Text& text, const Plan& plan,
                                    const Simulation& simulation);

// Encodes a query into `stream` for a worker that has all machines, and decodes it into `query`.
absl::Status SendQuery(const Plan& plan, const PatternSet& patterns, const Layout& layout,
                       std::string& stream, Query& query);

}  // namespace mpcmatch::test
