#include "worker/job_runner.h"

#include <optional>

#include <absl/cleanup/cleanup.h>
#include <absl/container/flat_hash_map.h>

#include "common/algorithms/search.h"
#include "common/base/log.h"
#include "common/mpc/host.h"
#include "common/wire/placement.h"
#include "worker/job_order.h"
#include "worker/report_pump.h"
#include "worker/router.h"

namespace mpcmatch {

// One attempt on this worker.
class JobRunner::Session {
 public:
  Session(JobRunner& runner, CommandChannel& channel, Cancellation& cancellation)
      : runner_(runner), channel_(channel), cancellation_(cancellation) {}

  absl::Status Run() {
    MPC_RETURN_IF_ERROR(
        ReadJobOrder(channel_, runner_.options_.spool_folder, runner_.memory_, order_));
    MPC_ASSIGN_OR_RETURN(std::vector<Block> blocks, OpenBlocks());
    exchange_ = runner_.network_.Join(order_.setup, cancellation_);
    router_.emplace(order_, *exchange_);
    host_.emplace(
        order_.layouts, order_.placement, order_.setup.self(), std::move(blocks),
        [this](Machine& machine) { return FindMatches(machine); },
        Host::Resources{runner_.pool_, runner_.memory_, *router_});
    found_.resize(machines_.size());
    local_indexes_.reserve(machines_.size());
    for (size_t i = 0; i < machines_.size(); ++i) local_indexes_[&host_->machine(i)] = i;
    const Cancellation::Subscription stop(cancellation_, [this] { host_->Cancel(); });
    MPC_ASSIGN_OR_RETURN(const cluster::JobCommand command, RunRounds());
    if (!command.has_report() || !IsSound(command.report())) {
      return absl::InvalidArgumentError("expected a sound request for reports");
    }
    return Report(command.report());
  }

  void ReportFailure(const absl::Status& error) {
    if (!absl::IsCancelled(error)) {
      LogWarning("job ", order_.setup.job(), " attempt ", order_.setup.attempt(), ": ",
                 error.message());
    }
    cluster::JobReply reply;
    cluster::Failure& failure = *reply.mutable_failure();
    failure.set_code(static_cast<int>(error.code()));
    failure.set_message(std::string(error.message()));
    failure.mutable_damaged()->Add(damaged_.begin(), damaged_.end());
    if (exchange_ != nullptr) {
      for (const HostId host : exchange_->Unreachable()) failure.add_unreachable(host);
    }
    channel_.Write(std::move(reply));
  }

  // Peers may use these two while the rounds last.
  Host& host() { return *host_; }
  std::span<const HostId> placement() const { return order_.placement; }

 private:
  static constexpr uint64_t kMachineOverhead = kKiB;  // Its mailboxes, coroutine and cursor.

  // A machine that runs here.
  struct OwnMachine {
    MachineId number;  // In the placement.
    BlockKey key;
    uint64_t size;  // Of its block's text.
  };

  bool IsSound(const cluster::ReportOptions& options) const {
    const bool limits_counts =
        options.detail() == cluster::DETAIL_COUNT_BY_RECORD && options.limit() > 0;
    const bool by_record = options.detail() == cluster::DETAIL_FIRST_OF_RECORD ||
                           options.detail() == cluster::DETAIL_FIRST_OF_PATTERN;
    return cluster::Detail_IsValid(options.detail()) && !limits_counts &&
           (by_record || !RecordPicker::IsWanted(options)) && options.text_limit() <= kMiB &&
           (options.first_block() == 0 || order_.texts.size() == 1);
  }

  void ListOwnMachines() {
    MachineId number = 0;
    for (size_t text = 0; text < order_.texts.size(); ++text) {
      const Layout& layout = order_.layouts[text];
      for (MachineId index = 0; index < layout.machines(); ++index, ++number) {
        if (order_.placement[number] != order_.setup.self()) continue;
        machines_.push_back(
            {number, {order_.texts[text], index}, layout.End(index) - layout.Begin(index)});
      }
    }
  }

  absl::StatusOr<std::vector<Block>> OpenBlocks() {
    ListOwnMachines();
    MPC_ASSIGN_OR_RETURN(memory_, runner_.memory_.Reserve(machines_.size() * kMachineOverhead));
    // Opening a block may mean reading all of it, for its checksums.
    std::vector<absl::StatusOr<Block>> opened(machines_.size());
    runner_.pool_.ParallelFor(machines_.size(), [&](size_t i) {
      if (!cancellation_.cancelled()) opened[i] = OpenBlock(machines_[i]);
    });
    MPC_RETURN_IF_ERROR(cancellation_.status());

    constexpr size_t kMostNamed = 100'000;  // To fit a message; the next attempt finds the rest.
    std::vector<Block> blocks;
    blocks.reserve(opened.size());
    absl::Status status;
    for (size_t i = 0; i < opened.size(); ++i) {
      if (opened[i].ok()) {
        blocks.push_back(*std::move(opened[i]));
      } else if (!absl::IsDataLoss(opened[i].status())) {
        return opened[i].status();
      } else if (damaged_.size() < kMostNamed) {
        damaged_.push_back(machines_[i].number);
        status.Update(Annotate(opened[i].status(), Cat("block ", machines_[i].key.index)));
      }
    }
    MPC_RETURN_IF_ERROR(status);
    return blocks;
  }

  absl::StatusOr<Block> OpenBlock(const OwnMachine& machine) {
    MPC_ASSIGN_OR_RETURN(Block block, runner_.blocks_.Open(machine.key));
    if (block.text.size() != machine.size) {
      return absl::InvalidArgumentError(
          Cat("block ", machine.key.index, " is not of the job's block size"));
    }
    // Only the source knows whether it made a copy. One that does not fit is dropped at once.
    MPC_ASSIGN_OR_RETURN(MemoryBudget::Reservation copy,
                         runner_.memory_.Reserve(runner_.blocks_.MemoryOf(block)));
    const absl::MutexLock lock(&memory_mutex_);
    memory_.Absorb(std::move(copy));
    return block;
  }

  // What was derived from a block may be used only once that is known not to have changed. The next
  // attempt checks it anew.
  absl::Status Report(const cluster::ReportOptions& options) {
    // Reports come in the order of the machines, and this is the one whose turn it is.
    size_t turn = std::ranges::count_if(machines_, [&](const OwnMachine& machine) {
      return machine.number < options.first_block();
    });
    const auto send = [&](cluster::JobReply reply) -> absl::Status {
      for (const cluster::BlockReport& report : reply.reports().blocks()) {
        MPC_RETURN_IF_ERROR(
            runner_.blocks_.CheckUnchanged(machines_[turn].key, host_->machine(turn).block()));
        if (report.last()) ++turn;
      }
      MPC_RETURN_IF_ERROR(CheckPatternsReadable());
      return Send(std::move(reply));
    };
    return PumpReports(*host_, found_, options, runner_.pool_, cancellation_, send);
  }

  absl::Status CheckPatternsReadable() const {
    const std::shared_ptr<const Mapping>& patterns = order_.patterns.mapping;
    return patterns == nullptr ? absl::OkStatus() : patterns->Check();
  }

  // A block that changes can make a step fail, or its messages make the next fail on a peer. The
  // change is then the cause to report, since only that leads to another attempt.
  absl::StatusOr<StepReport> Step() {
    absl::StatusOr<StepReport> report = host_->Step();
    const bool last = !report.ok() || report->next_round.empty();
    for (size_t i = 0; i < machines_.size(); ++i) {
      const BlockKey key = machines_[i].key;
      const Block& block = host_->machine(i).block();
      MPC_RETURN_IF_ERROR(last ? runner_.blocks_.CheckUnchanged(key, block)
                               : runner_.blocks_.CheckNoBytesLost(key, block));
    }
    MPC_RETURN_IF_ERROR(CheckPatternsReadable());
    return report;
  }

  Task<> FindMatches(Machine& machine) {
    MatchCursorPtr cursor = co_await Search(machine, order_.query);
    found_[local_indexes_.at(&machine)] = std::move(cursor);
  }

  // Gives the command that follows the last step.
  absl::StatusOr<cluster::JobCommand> RunRounds() {
    const uint64_t key = order_.setup.attempt_key();
    {
      const absl::MutexLock lock(&runner_.mutex_);
      if (!runner_.sessions_.emplace(key, this).second) {
        return absl::UnavailableError("one process was addressed as two workers");
      }
    }
    const absl::Cleanup unlist = [&] {
      const absl::MutexLock lock(&runner_.mutex_);
      runner_.sessions_.erase(key);
    };
    cluster::JobReply ready;
    ready.mutable_ready();
    MPC_RETURN_IF_ERROR(Send(std::move(ready)));

    for (bool ended = false;;) {
      MPC_ASSIGN_OR_RETURN(cluster::JobCommand command, ReadCommand(channel_));
      if (!command.has_step()) {
        if (ended) return command;
        return absl::InvalidArgumentError("expected a step");
      }
      // The steps go on while any worker has a text that needs them.
      MPC_ASSIGN_OR_RETURN(const StepReport report, ended ? StepReport() : Step());
      ended = report.next_round.empty();
      cluster::JobReply reply;
      cluster::StepReport& step = *reply.mutable_step();
      step.set_next_round(report.next_round);
      step.set_messages(report.received.messages);
      step.set_bytes(report.received.bytes);
      step.set_max_received_bytes(report.received.max_received_bytes);
      MPC_RETURN_IF_ERROR(Send(std::move(reply)));
    }
  }

  absl::Status Send(cluster::JobReply reply) {
    if (channel_.Write(std::move(reply))) return absl::OkStatus();
    return absl::CancelledError("the coordinator ended the attempt");
  }

  JobRunner& runner_;
  CommandChannel& channel_;
  Cancellation& cancellation_;
  std::vector<OwnMachine> machines_;
  absl::flat_hash_map<const Machine*, size_t> local_indexes_;  // In `machines_` and `found_`.
  std::vector<MachineId> damaged_;
  absl::Mutex memory_mutex_;  // Guards `memory_` while the blocks are being opened.
  MemoryBudget::Reservation memory_;
  // Each of these refers to those above it.
  JobOrder order_;
  std::unique_ptr<PeerExchange> exchange_;
  std::optional<Router> router_;
  std::optional<Host> host_;
  std::vector<MatchCursorPtr> found_;
};

JobRunner::JobRunner(Options options, BlockSource& blocks, PeerNetwork& network)
    : options_(std::move(options)),
      blocks_(blocks),
      network_(network),
      pool_(options_.threads),
      memory_(options_.memory_limit) {}

void JobRunner::Serve(CommandChannel& channel, Cancellation& cancellation) {
  ++running_jobs_;
  {
    Session session(*this, channel, cancellation);
    if (const absl::Status status = session.Run(); !status.ok()) session.ReportFailure(status);
  }
  --running_jobs_;
}

absl::Status JobRunner::Deliver(uint64_t attempt_key, uint32_t round,
                                std::vector<Message> messages) {
  const absl::ReaderMutexLock lock(&mutex_);
  MPC_ASSIGN_OR_RETURN(Session* const session, Find(attempt_key));
  return session->host().Deliver(round, std::move(messages));
}

absl::StatusOr<std::vector<HostId>> JobRunner::PlacementPage(uint64_t attempt_key, uint32_t page) {
  const absl::ReaderMutexLock lock(&mutex_);
  MPC_ASSIGN_OR_RETURN(const Session* const session, Find(attempt_key));
  const std::span hosts = PageOf(session->placement(), page);
  return std::vector(hosts.begin(), hosts.end());
}

absl::StatusOr<JobRunner::Session*> JobRunner::Find(uint64_t attempt_key) {
  const auto session = sessions_.find(attempt_key);
  if (session == sessions_.end()) return absl::AbortedError("the attempt is over on the peer");
  return session->second;
}

}  // namespace mpcmatch
