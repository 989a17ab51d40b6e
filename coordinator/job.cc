#include "coordinator/job.h"

#include <algorithm>

#include "common/algorithms/planner.h"
#include "common/base/clock.h"
#include "common/base/log.h"
#include "common/base/random_id.h"
#include "coordinator/patience.h"

namespace mpcmatch {
namespace {

constexpr int kListedRounds = 1000;
constexpr absl::Duration kProgressInterval = absl::Milliseconds(200);
// Ends a job that keeps meeting new faults, however healthy the cluster is in between.
constexpr uint32_t kMaxAttempts = 100;
// An attempt that outlasts the detection of any fault did not fail of the one before it.
constexpr absl::Duration kFreshFaultAfter = absl::Seconds(15);

}  // namespace

Job::Job(const Context& context, Plan plan)
    : context_(context),
      query_{context.patterns.set(),
             WithoutOverlongPatterns(std::move(plan), context.patterns.set(),
                                     context.text.facts.layout)},
      fetcher_(context.cluster, context.text, context.cancellation),
      assembler_(context.request, context.patterns, context.text.facts, fetcher_, context.emit),
      last_progress_(SteadyNow()) {
  std::ranges::generate(query_.seed, RandomId);
}

absl::StatusOr<v1::Summary> Job::Run() {
  const absl::Duration start = SteadyNow();
  const absl::Status status =
      query_.plan.empty() || assembler_.done() ? absl::OkStatus() : RunAttempts();
  summary_.set_attempts(std::max(summary_.attempts(), 1U));
  summary_.set_matches(assembler_.matches());
  context_.entry.Update(summary_.attempts(), summary_.round_count(), summary_.matches());
  MPC_RETURN_IF_ERROR(status);
  summary_.set_job_seconds(absl::ToDoubleSeconds(SteadyNow() - start));
  return summary_;
}

absl::Status Job::RunAttempts() {
  Patience patience;
  absl::Status status;
  do {
    absl::StatusOr<Assignment> assignment =
        Assign(context_.text, context_.cluster.Up(), suspicion_);
    if (!assignment.ok()) {
      status = assignment.status();
      continue;
    }
    const uint64_t matches = assembler_.matches();
    const absl::Duration start = SteadyNow();
    Attempt attempt(context_.text, *std::move(assignment), context_.cancellation);
    status = RunAttempt(attempt);
    // Only a worker's fault is worth a retry. Any other may have struck in the middle of a match.
    if (!attempt.fault() || context_.cancellation.cancelled()) break;

    LogWarning("job ", context_.entry.id(), " attempt ", summary_.attempts(), ": ",
               status.message());
    if (Suspect(*attempt.fault()) || assembler_.matches() > matches ||
        SteadyNow() - start > kFreshFaultAfter) {
      patience.Renew();
    }
  } while (summary_.attempts() < kMaxAttempts && patience.ShouldRetry(context_.cancellation));
  return status.ok() || !context_.cancellation.cancelled() ? status
                                                           : context_.cancellation.status();
}

absl::Status Job::RunAttempt(Attempt& attempt) {
  const uint32_t number = summary_.attempts() + 1;
  summary_.Clear();
  summary_.set_attempts(number);
  summary_.set_workers(attempt.workers());
  context_.entry.Update(number, 0, assembler_.matches());
  MPC_RETURN_IF_ERROR(attempt.Start(context_.entry.id(), number, query_));
  MPC_RETURN_IF_ERROR(attempt.RunRounds(std::bind_front(&Job::RecordRound, this)));

  context_.entry.EndRounds();
  MPC_RETURN_IF_ERROR(attempt.RequestReports(assembler_.Resume()));
  while (!assembler_.done()) {
    if (!attempt.HasReport(assembler_.next_block())) {
      MPC_RETURN_IF_ERROR(assembler_.Flush());
      MPC_RETURN_IF_ERROR(ReportProgress());
    }
    MPC_ASSIGN_OR_RETURN(const cluster::BlockReport* report,
                         attempt.NextReport(assembler_.next_block()));
    MPC_RETURN_IF_ERROR(assembler_.Add(*report));
  }
  return assembler_.Flush();
}

absl::Status Job::RecordRound(const RoundStats& round, absl::Duration time) {
  summary_.set_round_count(summary_.round_count() + 1);
  summary_.set_exchanged_bytes(summary_.exchanged_bytes() + round.bytes);
  summary_.set_max_received_bytes(
      std::max(summary_.max_received_bytes(), round.max_received_bytes));
  if (summary_.rounds_size() < kListedRounds) {
    v1::Round& listed = *summary_.add_rounds();
    listed.set_name(round.name);
    listed.set_messages(round.messages);
    listed.set_bytes(round.bytes);
    listed.set_max_received_bytes(round.max_received_bytes);
    listed.set_seconds(absl::ToDoubleSeconds(time));
  }
  return ReportProgress();
}

absl::Status Job::ReportProgress() {
  context_.entry.Update(summary_.attempts(), summary_.round_count(), assembler_.matches());
  if (SteadyNow() - last_progress_ < kProgressInterval) return absl::OkStatus();
  last_progress_ = SteadyNow();
  v1::SearchResponse response;
  response.mutable_progress()->set_rounds(summary_.round_count());
  response.mutable_progress()->set_bytes_done(
      context_.text.facts.layout.Begin(assembler_.next_block()));
  return context_.emit(response);
}

bool Job::Suspect(const Attempt::Fault& fault) {
  // A worker that cannot reach a peer may itself be the one that is cut off. These weights blame
  // the peer first, and the witness once it has complained of two.
  const size_t suspects = suspicion_.size();
  for (const WorkerId worker : fault.unreachable) suspicion_[worker] += 3;
  if (fault.witness) suspicion_[*fault.witness] += 2;
  return suspicion_.size() > suspects;
}

}  // namespace mpcmatch
