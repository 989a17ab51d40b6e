#include "coordinator/attempt.h"

#include <algorithm>

#include "common/base/clock.h"
#include "common/base/random_id.h"
#include "common/wire/placement.h"
#include "common/wire/protocol.h"
#include "common/wire/query_codec.h"

namespace mpcmatch {

Attempt::Attempt(std::vector<StoredText*> texts, Assignment assignment, Cancellation& cancellation)
    : texts_(std::move(texts)), assignment_(std::move(assignment)) {
  for (const Assignment::Host& host : assignment_.hosts) {
    peers_.push_back({host.member.link->StartJob(cancellation)});
  }
}

absl::Status Attempt::Start(uint64_t job, uint32_t number, bool after_fault,
                            const PlannedQuery& query) {
  after_fault_ = after_fault;
  cluster::JobSetup setup;
  setup.set_job(job);
  setup.set_attempt(number);
  setup.set_attempt_key(RandomId());
  setup.set_memory_limit(UINT64_MAX);
  for (const Assignment::Host& host : assignment_.hosts) {
    setup.add_hosts(host.member.address);
    setup.set_memory_limit(std::min(setup.memory_limit(), host.member.memory_limit));
  }
  auto placements = DividePlacement(assignment_.placement, peers_.size());
  for (HostId host = 0; host < peers_.size(); ++host) {
    MPC_RETURN_IF_ERROR(SendSetups(host, setup));
    MPC_RETURN_IF_ERROR(SendPlacement(host, std::move(placements[host])));
    MPC_RETURN_IF_ERROR(SendQuery(host, query));
  }
  for (HostId host = 0; host < peers_.size(); ++host) {
    MPC_RETURN_IF_ERROR(Receive(host, cluster::JobReply::kReady));
  }
  return absl::OkStatus();
}

// One for each text. Only the first describes the attempt as well.
absl::Status Attempt::SendSetups(HostId host, cluster::JobSetup setup) {
  setup.set_self(host);
  for (const StoredText* text : texts_) {
    setup.set_text(text->id);
    setup.set_text_size(text->facts.layout.text_size);
    setup.set_block_size(text->facts.layout.block_size);
    setup.mutable_histogram()->Add(text->facts.histogram.begin(), text->facts.histogram.end());
    cluster::JobCommand command;
    *command.mutable_setup() = std::exchange(setup, {});
    MPC_RETURN_IF_ERROR(Send(host, std::move(command)));
  }
  return absl::OkStatus();
}

absl::Status Attempt::SendPlacement(HostId host, std::vector<cluster::Placement> parts) {
  for (cluster::Placement& part : parts) {
    cluster::JobCommand more;
    *more.mutable_placement() = std::move(part);
    MPC_RETURN_IF_ERROR(Send(host, std::move(more)));
  }
  return absl::OkStatus();
}

absl::Status Attempt::SendQuery(HostId host, const PlannedQuery& query) {
  const Layout& layout = texts_.front()->facts.layout;
  cluster::JobCommand head;
  *head.mutable_query() = EncodeQuerySetup(query.plan, query.patterns, query.seed);
  query_bytes_ = QueryBytesPerMachine(head.query(), layout);
  MPC_RETURN_IF_ERROR(Send(host, std::move(head)));

  cluster::JobCommand command;
  const auto append = [&](std::string_view bytes) {
    return AppendInParts(*command.mutable_pattern(), bytes, [&] { return Send(host, command); });
  };
  const Share share{layout, assignment_.placement, host};
  MPC_RETURN_IF_ERROR(WritePatternStream(query.plan, query.patterns, share, append));
  return command.has_pattern() ? Send(host, std::move(command)) : absl::OkStatus();
}

absl::Status Attempt::RunRounds(const RoundHandler& after_round) {
  cluster::JobCommand step;
  step.mutable_step();
  std::string round;  // The one that the next step begins with.
  absl::Duration round_time;
  do {
    const absl::Duration start = SteadyNow();
    MPC_RETURN_IF_ERROR(SendToAll(step));
    StepReport total;
    for (HostId host = 0; host < peers_.size(); ++host) {
      MPC_RETURN_IF_ERROR(Receive(host, cluster::JobReply::kStep));
      const cluster::StepReport& reply = peers_[host].reply.step();
      const StepReport report{{"", reply.messages(), reply.bytes(), reply.max_received_bytes()},
                              reply.next_round()};
      if (host == 0 || texts_.size() > 1) {
        total.Add(report);
      } else {
        MPC_RETURN_IF_ERROR(total.Merge(report));
      }
    }
    total.received.name = std::exchange(round, total.next_round);
    const absl::Duration time = std::exchange(round_time, SteadyNow() - start);
    if (!total.received.name.empty()) MPC_RETURN_IF_ERROR(after_round(total.received, time));
  } while (!round.empty());
  return absl::OkStatus();
}

absl::Status Attempt::RequestReports(const cluster::ReportOptions& options) {
  cluster::JobCommand command;
  *command.mutable_report() = options;
  return SendToAll(command);
}

void Attempt::Abandon() {
  cluster::JobCommand command;
  command.mutable_abandon();
  for (Peer& peer : peers_) peer.channel->Write(command);
  for (Peer& peer : peers_) {
    while (peer.channel->Read().ok()) continue;
  }
}

bool Attempt::HasReport(MachineId block) const {
  const Peer& peer = peers_[assignment_.placement[first_machine_ + block]];
  return peer.next_report < peer.reply.reports().blocks_size();
}

absl::StatusOr<const cluster::BlockReport*> Attempt::NextReport(MachineId block) {
  const HostId host = assignment_.placement[first_machine_ + block];
  Peer& peer = peers_[host];
  while (!HasReport(block)) {
    MPC_RETURN_IF_ERROR(Receive(host, cluster::JobReply::kReports));
    peer.next_report = 0;
  }
  return &peer.reply.reports().blocks(peer.next_report++);
}

bool Attempt::NextText() {
  first_machine_ += texts_[current_text_]->facts.layout.machines();
  return ++current_text_ < texts_.size();
}

absl::Status Attempt::Send(HostId host, cluster::JobCommand command) {
  if (peers_[host].channel->Write(std::move(command))) return absl::OkStatus();
  // The worker has hung up, and what it said last gives the reason.
  return Receive(host, cluster::JobReply::kFailure);
}

absl::Status Attempt::SendToAll(const cluster::JobCommand& command) {
  for (HostId host = 0; host < peers_.size(); ++host) MPC_RETURN_IF_ERROR(Send(host, command));
  return absl::OkStatus();
}

absl::Status Attempt::Receive(HostId host, cluster::JobReply::ReplyCase expected) {
  absl::StatusOr<cluster::JobReply> reply = peers_[host].channel->Read();
  if (!reply.ok()) {
    if (absl::IsUnavailable(reply.status())) fault_ = {{assignment_.hosts[host].id}};
    return Blame(host, reply.status());
  }
  if (reply->has_failure()) return TakeFailure(host, reply->failure());
  if (reply->reply_case() != expected) {
    return Blame(host, absl::InternalError("it replied out of turn"));
  }
  peers_[host].reply = *std::move(reply);
  return absl::OkStatus();
}

absl::Status Attempt::TakeFailure(HostId host, const cluster::Failure& failure) {
  const WorkerId worker = assignment_.hosts[host].id;
  const auto code = failure.code() == 0 ? absl::StatusCode::kInternal
                                        : static_cast<absl::StatusCode>(failure.code());
  // A peer that has left the attempt knows better why.
  if (code == absl::StatusCode::kAborted && failure.unreachable_size() > 0) {
    const HostId peer = failure.unreachable(0);
    if (peer > host && peer < peers_.size()) return Receive(peer, cluster::JobReply::kFailure);
  }
  out_of_memory_ = code == absl::StatusCode::kResourceExhausted;
  if (code == absl::StatusCode::kDataLoss) {
    for (const MachineId machine : failure.damaged()) MarkDamaged(machine, worker);
    fault_.emplace();
  } else if (out_of_memory_ && after_fault_) {
    fault_.emplace();  // The attempt before may not yet have given back its memory.
  } else if (code == absl::StatusCode::kUnavailable || code == absl::StatusCode::kCancelled ||
             code == absl::StatusCode::kAborted) {
    fault_ = {.witness = worker};
    for (const HostId peer : failure.unreachable()) {
      if (peer < peers_.size()) fault_->unreachable.push_back(assignment_.hosts[peer].id);
    }
    return Blame(host, absl::UnavailableError(failure.message()));
  }
  return Blame(host, ForTheCaller({code, failure.message()}));
}

void Attempt::MarkDamaged(MachineId machine, WorkerId worker) {
  for (StoredText* text : texts_) {
    if (machine < text->facts.layout.machines()) {
      text->holdings.MarkDamaged(machine, worker);
      return;
    }
    machine -= text->facts.layout.machines();
  }
}

absl::Status Attempt::Blame(HostId host, const absl::Status& status) const {
  return Annotate(status, Cat("worker ", WorkerName(assignment_.hosts[host].id)));
}

}  // namespace mpcmatch
