#include "common/mpc/host.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {
namespace {

absl::Status OutOfStep(std::string_view one, std::string_view other) {
  const auto describe = [](std::string_view round) {
    return round.empty() ? "the end" : Cat("round ", Quote(round));
  };
  return absl::InternalError(
      Cat("machines are out of step: some reached ", describe(one), ", others ", describe(other)));
}

}  // namespace

absl::Status StepReport::Merge(const StepReport& other) {
  if (next_round != other.next_round) return OutOfStep(next_round, other.next_round);
  Add(other);
  return absl::OkStatus();
}

void StepReport::Add(const StepReport& other) {
  if (next_round.empty()) next_round = other.next_round;
  received.messages += other.received.messages;
  received.bytes += other.received.bytes;
  received.max_received_bytes =
      std::max(received.max_received_bytes, other.received.max_received_bytes);
}

Host::Host(std::span<const Layout> texts, std::vector<HostId> placement, HostId self,
           std::vector<Block> blocks, Program program, Resources resources)
    : placement_(std::move(placement)),
      self_(self),
      program_(std::move(program)),
      resources_(resources),
      local_index_(placement_.size()) {
  MachineId first = 0;
  for (const Layout& layout : texts) {
    for (MachineId index = 0; index < layout.machines(); ++index) {
      if (placement_[first + index] != self_) continue;
      local_index_[first + index] = machines_.size();
      machines_.push_back(
          {Machine(index, layout, std::move(blocks[machines_.size()]), resources_.memory), first});
    }
    first += layout.machines();
  }
}

absl::StatusOr<StepReport> Host::Step() {
  if (ended_) return absl::FailedPreconditionError("a round was started after the program's end");
  uint32_t step = 0;
  {
    const absl::MutexLock lock(&mutex_);
    step = next_step_++;
  }
  StepReport report;
  if (step > 0) report.received = CountMail(step - 1);

  absl::Status failure;
  std::atomic<bool> failed = false;
  resources_.pool.ParallelFor(machines_.size(), [&](size_t i) {
    if (failed || cancelled_) return;
    absl::Status status = Resume(machines_[i], step);
    if (!status.ok() && !failed.exchange(true)) failure = std::move(status);
  });
  if (cancelled_) return absl::CancelledError("the job was cancelled");
  MPC_RETURN_IF_ERROR(failure);
  MPC_RETURN_IF_ERROR(resources_.exchange.Flush());

  const auto barrier_of = [](const LocalMachine& local) -> std::string_view {
    return local.task.handle().done() ? "" : local.machine.round_name_;
  };
  const LocalMachine* previous = nullptr;
  for (const LocalMachine& local : machines_) {
    if (previous != nullptr && previous->first_of_text == local.first_of_text &&
        barrier_of(*previous) != barrier_of(local)) {
      return OutOfStep(barrier_of(*previous), barrier_of(local));
    }
    if (report.next_round.empty()) report.next_round = barrier_of(local);
    previous = &local;
  }
  ended_ = report.next_round.empty();
  return report;
}

RoundStats Host::CountMail(uint32_t round) const {
  RoundStats stats;
  for (const LocalMachine& local : machines_) {
    uint64_t bytes = 0;
    for (const Message& message : local.mail[round % 2].messages) bytes += message.payload.size();
    stats.name = local.machine.round_name_;
    stats.messages += local.mail[round % 2].messages.size();
    stats.bytes += bytes;
    stats.max_received_bytes = std::max(stats.max_received_bytes, bytes);
  }
  return stats;
}

absl::Status Host::Resume(LocalMachine& local, uint32_t step) {
  Machine& machine = local.machine;
  if (step == 0) {
    local.task = program_(machine);
    local.task.handle().resume();
  } else if (local.task.handle().done()) {
    return absl::OkStatus();  // It waits for the machines of another text.
  } else {
    Mailbox mail = std::exchange(local.mail[(step - 1) % 2], {});
    if (!std::ranges::is_sorted(mail.messages, {}, &Message::from)) {
      std::ranges::stable_sort(mail.messages, {}, &Message::from);
    }
    machine.inbox_ = std::move(mail.messages);
    machine.waiting_.resume();
  }
  machine.block().Evict();
  MPC_RETURN_IF_ERROR(machine.failure_);
  if (local.task.handle().done() && !machine.outbox_.empty()) {
    return absl::InternalError("a machine sent a message after its last round");
  }
  return Route(local, step);
}

absl::Status Host::Route(LocalMachine& sender, uint32_t round) {
  std::vector<std::vector<Message>> by_host;
  const MachineId machines = sender.machine.count();
  for (Message& message : std::exchange(sender.machine.outbox_, {})) {
    if (message.to >= machines) {
      return absl::InternalError(
          Cat("a message is for machine ", message.to, ", of which there are ", machines));
    }
    message.from += sender.first_of_text;
    message.to += sender.first_of_text;
    const HostId host = placement_[message.to];
    if (host >= by_host.size()) by_host.resize(host + 1);
    by_host[host].push_back(std::move(message));
  }
  for (HostId host = 0; host < by_host.size(); ++host) {
    if (by_host[host].empty()) continue;
    MPC_RETURN_IF_ERROR(host == self_
                            ? Deliver(round, std::move(by_host[host]))
                            : resources_.exchange.Send(host, round, std::move(by_host[host])));
  }
  return absl::OkStatus();
}

absl::Status Host::Deliver(uint32_t round, std::vector<Message> messages) {
  const absl::MutexLock lock(&mutex_);
  if (uint64_t{round} + 1 < next_step_) return absl::OkStatus();
  if (round > next_step_) {
    return absl::InvalidArgumentError(Cat("messages came for round ", round, ", which lies ahead"));
  }
  for (Message& message : messages) {
    const bool is_here = message.to < placement_.size() && placement_[message.to] == self_;
    LocalMachine* const receiver = is_here ? &machines_[local_index_[message.to]] : nullptr;
    if (!is_here || message.from < receiver->first_of_text ||
        message.from - receiver->first_of_text >= receiver->machine.count()) {
      return absl::InvalidArgumentError(Cat("a message from machine ", message.from, " to ",
                                            message.to, " does not belong here"));
    }
    MPC_ASSIGN_OR_RETURN(MemoryBudget::Reservation memory,
                         resources_.memory.Reserve(sizeof message + message.payload.size()));
    message.from -= receiver->first_of_text;
    message.to -= receiver->first_of_text;
    Mailbox& mail = receiver->mail[round % 2];
    mail.memory.Absorb(std::move(memory));
    mail.messages.push_back(std::move(message));
  }
  return absl::OkStatus();
}

}  // namespace mpcmatch
