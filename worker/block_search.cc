#include "worker/block_search.h"

#include <optional>
#include <utility>

#include "worker/block_reporter.h"

namespace mpcmatch {
namespace {

class NoPeers final : public Exchange {
 public:
  absl::Status Send(HostId /*peer*/, uint32_t /*round*/,
                    std::vector<Message> /*messages*/) override {
    return absl::InternalError("a lone machine sent a message to another host");
  }
  absl::Status Flush() override { return absl::OkStatus(); }
};

Task<> FindInBlock(Machine& machine, const Query& query, MatchCursorPtr& found) {
  MatchCursorPtr cursor = co_await Search(machine, query);
  found = std::move(cursor);
}

}  // namespace

absl::StatusOr<std::vector<RoundStats>> SearchBlock(
    const Block& block, const Query& query, const cluster::ReportOptions& options,
    MemoryBudget& memory, const Cancellation& cancellation,
    absl::FunctionRef<absl::Status(cluster::BlockReport)> send) {
  ThreadPool this_thread(1);
  NoPeers exchange;
  std::optional<Host> host;
  MatchCursorPtr found;  // Refers to the host's machine.
  host.emplace(
      Layout{block.text.size(), kDefaultBlockSize}, std::vector<HostId>{0}, 0, std::vector{block},
      [&](Machine& machine) { return FindInBlock(machine, query, found); },
      Host::Resources{this_thread, memory, exchange});

  std::vector<RoundStats> rounds;
  while (found == nullptr) {
    MPC_ASSIGN_OR_RETURN(StepReport step, host->Step());
    if (!step.received.name.empty()) rounds.push_back(std::move(step.received));
  }
  BlockReporter reporter(host->machine(0), *found, options, cancellation);
  for (bool last = false; !last;) {
    cluster::BlockReport report = reporter.Next();
    MPC_RETURN_IF_ERROR(cancellation.status());
    last = report.last();
    MPC_RETURN_IF_ERROR(send(std::move(report)));
  }
  return rounds;
}

}  // namespace mpcmatch
