#include "worker/job_runner.h"

#include <optional>

#include <absl/cleanup/cleanup.h>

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
    found_.resize(blocks.size());
    host_.emplace(
        order_.layout, order_.placement, order_.setup.self(), std::move(blocks),
        [this](Machine& machine) { return FindMatches(machine); },
        Host::Resources{runner_.pool_, runner_.memory_, *router_});
    const Cancellation::Subscription stop(cancellation_, [this] { host_->Cancel(); });
    MPC_RETURN_IF_ERROR(RunRounds());

    MPC_ASSIGN_OR_RETURN(const cluster::JobCommand command, ReadCommand(channel_));
    if (!command.has_report() || !IsSound(command.report())) {
      return absl::InvalidArgumentError("expected a sound request for reports");
    }
    return PumpReports(*host_, found_, command.report(), runner_.pool_, cancellation_,
                       [this](cluster::JobReply reply) {
                         for (const cluster::BlockReport& report : reply.reports().blocks()) {
                           MPC_RETURN_IF_ERROR(CheckUnchanged(report.block()));
                         }
                         return Send(std::move(reply));
                       });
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

  static bool IsSound(const cluster::ReportOptions& options) {
    const bool limits_counts =
        options.detail() == cluster::DETAIL_COUNT_BY_RECORD && options.limit() > 0;
    const bool by_record = options.detail() == cluster::DETAIL_FIRST_OF_RECORD ||
                           options.detail() == cluster::DETAIL_FIRST_OF_PATTERN;
    return cluster::Detail_IsValid(options.detail()) && !limits_counts &&
           (by_record || !RecordPicker::IsWanted(options)) && options.text_limit() <= kMiB;
  }

  absl::StatusOr<std::vector<Block>> OpenBlocks() {
    for (MachineId index = 0; index < order_.placement.size(); ++index) {
      if (order_.placement[index] == order_.setup.self()) machines_.push_back(index);
    }
    MPC_ASSIGN_OR_RETURN(memory_, runner_.memory_.Reserve(machines_.size() * kMachineOverhead));
    // Opening a block for the first time reads all of it, for the checksum.
    std::vector<absl::StatusOr<Block>> opened(machines_.size());
    runner_.pool_.ParallelFor(machines_.size(), [&](size_t i) {
      if (!cancellation_.cancelled()) opened[i] = OpenBlock(machines_[i]);
    });
    MPC_RETURN_IF_ERROR(cancellation_.status());

    constexpr size_t kMostNamed = 100'000;  // To fit a message; the next attempt finds the rest.
    std::vector<Block> blocks;
    absl::Status status;
    for (size_t i = 0; i < opened.size(); ++i) {
      if (opened[i].ok()) {
        blocks.push_back(*std::move(opened[i]));
      } else if (!absl::IsDataLoss(opened[i].status())) {
        return opened[i].status();
      } else if (damaged_.size() < kMostNamed) {
        damaged_.push_back(machines_[i]);
        status.Update(Annotate(opened[i].status(), Cat("block ", machines_[i])));
      }
    }
    MPC_RETURN_IF_ERROR(status);
    return blocks;
  }

  absl::StatusOr<Block> OpenBlock(MachineId index) {
    MPC_ASSIGN_OR_RETURN(Block block, runner_.blocks_.Open({order_.setup.text(), index}));
    if (block.text.size() != order_.layout.End(index) - order_.layout.Begin(index)) {
      return absl::InvalidArgumentError(Cat("block ", index, " is not of the job's block size"));
    }
    // Only the source knows whether it made a copy. One that does not fit is dropped at once.
    MPC_ASSIGN_OR_RETURN(MemoryBudget::Reservation copy,
                         runner_.memory_.Reserve(runner_.blocks_.MemoryOf(block)));
    const absl::MutexLock lock(&memory_mutex_);
    memory_.Absorb(std::move(copy));
    return block;
  }

  size_t LocalIndexOf(MachineId index) const {
    return std::ranges::lower_bound(machines_, index) - machines_.begin();
  }

  // What was derived from a block may be used only after this. The next attempt checks it anew.
  absl::Status CheckUnchanged(MachineId index) {
    const Block& block = host_->machine(LocalIndexOf(index)).block();
    MPC_RETURN_IF_ERROR(runner_.blocks_.CheckUnchanged({order_.setup.text(), index}, block));
    return CheckPatternsReadable();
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
      const BlockKey key{order_.setup.text(), machines_[i]};
      const Block& block = host_->machine(i).block();
      MPC_RETURN_IF_ERROR(last ? runner_.blocks_.CheckUnchanged(key, block)
                               : runner_.blocks_.CheckNoBytesLost(key, block));
    }
    MPC_RETURN_IF_ERROR(CheckPatternsReadable());
    return report;
  }

  Task<> FindMatches(Machine& machine) {
    MatchCursorPtr cursor = co_await Search(machine, order_.query);
    found_[LocalIndexOf(machine.index())] = std::move(cursor);
  }

  absl::Status RunRounds() {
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

    while (true) {
      MPC_ASSIGN_OR_RETURN(const cluster::JobCommand command, ReadCommand(channel_));
      if (!command.has_step()) return absl::InvalidArgumentError("expected a step");
      MPC_ASSIGN_OR_RETURN(const StepReport report, Step());
      cluster::JobReply reply;
      cluster::StepReport& step = *reply.mutable_step();
      step.set_next_round(report.next_round);
      step.set_messages(report.received.messages);
      step.set_bytes(report.received.bytes);
      step.set_max_received_bytes(report.received.max_received_bytes);
      MPC_RETURN_IF_ERROR(Send(std::move(reply)));
      if (report.next_round.empty()) return absl::OkStatus();
    }
  }

  absl::Status Send(cluster::JobReply reply) {
    if (channel_.Write(std::move(reply))) return absl::OkStatus();
    return absl::CancelledError("the coordinator ended the attempt");
  }

  JobRunner& runner_;
  CommandChannel& channel_;
  Cancellation& cancellation_;
  std::vector<MachineId> machines_;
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
