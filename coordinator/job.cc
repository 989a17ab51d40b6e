#include "coordinator/job.h"

#include <algorithm>
#include <utility>

#include "common/algorithms/planner.h"
#include "common/base/clock.h"
#include "common/base/log.h"
#include "coordinator/patience.h"
#include "coordinator/plan_description.h"

namespace mpcmatch {
namespace {

// Ends a job that keeps meeting new faults, however healthy the cluster is in between.
constexpr uint32_t kMaxAttempts = 100;
// An attempt that outlasts the detection of any fault did not fail of the one before it.
constexpr absl::Duration kFreshFaultAfter = absl::Seconds(15);

}  // namespace

Setting SettingOf(Cluster& cluster, const Layout& layout) {
  const Members members = cluster.Up();
  // With no worker up, nothing is known that should sway the planner.
  Setting setting{layout, members.empty() ? UINT64_MAX : 0};
  for (const auto& [id, member] : members) {
    setting.memory += std::min(member.memory_limit, ~setting.memory);
  }
  return setting;
}

Job::Job(const Context& context)
    : context_(context),
      query_{context.patterns.set()},
      answer_(context.answer),
      assembler_(context.answer.assembler()) {}

absl::StatusOr<v1::Summary> Job::Run(const Plan& plan, std::vector<StoredText*> followers) {
  followers_ = std::move(followers);
  const absl::Duration start = SteadyNow();
  absl::Status status = RunAttempts(plan);
  if (out_of_memory_ && context_.request.algorithm() == v1::ALGORITHM_AUTO) {
    status = RunFallbacks(std::move(status));
  }
  status.Update(answer_.ReportProgress(summary_));
  MPC_RETURN_IF_ERROR(status);
  summary_.set_job_seconds(absl::ToDoubleSeconds(SteadyNow() - start));
  return summary_;
}

absl::Status Job::RunFallbacks(absl::Status shortage) {
  const TextFacts& facts = context_.text.facts;
  for (const Plan& plan :
       FallbackPlans(query_.patterns, SettingOf(context_.cluster, facts.layout))) {
    LogInfo("job ", context_.entry.id(), ": out of memory; trying ",
            NameOf(plan.front().root.algorithm));
    absl::Status status = RunAttempts(plan);
    if (out_of_memory_) continue;
    v1::Plan& fallback = *summary_.mutable_fallback() =
        DescribePlan(plan, context_.patterns, facts);
    fallback.set_reason("the planner's first choice ran out of memory");
    for (v1::PlanNode& node : *fallback.mutable_nodes()) node.set_reason(fallback.reason());
    return status;
  }
  return shortage;
}

absl::Status Job::RunAttempts(const Plan& plan) {
  out_of_memory_ = false;
  query_.plan = WithoutOverlongPatterns(plan, query_.patterns, context_.text.facts.layout);
  // Even with no pattern left, the reports are needed for their counts of sections and lines.
  if (assembler_.done()) return absl::OkStatus();
  bool after_fault = false;
  Patience patience;
  absl::Status status;
  do {
    std::unique_ptr<Attempt> attempt = std::move(context_.shared.attempt);
    const bool taken_over = attempt != nullptr;
    if (!taken_over) {
      absl::StatusOr<std::unique_ptr<Attempt>> fresh = NewAttempt();
      status = fresh.status();
      if (!status.ok()) continue;
      attempt = *std::move(fresh);
    }
    const uint64_t matches = answer_.results();
    const absl::Duration start = SteadyNow();
    status = CountAttempt(*attempt);
    if (status.ok() && !taken_over) status = RunRounds(*attempt, after_fault);
    if (status.ok()) status = ReadReports(*attempt);
    out_of_memory_ = attempt->out_of_memory() && !context_.cancellation.cancelled();
    if (status.ok()) {
      if (!answer_.full() && attempt->NextText()) context_.shared.attempt = std::move(attempt);
      break;
    }
    after_fault |= attempt->fault().has_value();
    if (attempt->texts() > 1) context_.shared.failed = true;
    if (out_of_memory_) attempt->Abandon();
    // Only a worker's fault is worth a retry, or its lack of memory for several segments. Any other
    // error may have struck in the middle of a match.
    const bool may_fit_alone = out_of_memory_ && attempt->texts() > 1;
    if (!(attempt->fault() || may_fit_alone) || context_.cancellation.cancelled()) break;

    LogWarning("job ", context_.entry.id(), " attempt ", summary_.attempts(), ": ",
               status.message());
    if (may_fit_alone || Suspect(*attempt->fault()) || answer_.results() > matches ||
        SteadyNow() - start > kFreshFaultAfter) {
      patience.Renew();
    }
  } while (summary_.attempts() < kMaxAttempts && patience.ShouldRetry(context_.cancellation));
  return status.ok() || !context_.cancellation.cancelled() ? status
                                                           : context_.cancellation.status();
}

absl::StatusOr<std::unique_ptr<Attempt>> Job::NewAttempt() {
  std::vector<StoredText*> texts = std::exchange(followers_, {});
  texts.insert(texts.begin(), &context_.text);
  const Members up = context_.cluster.Up();
  absl::StatusOr<Assignment> assignment = Assign(texts, up, suspicion_);
  if (!assignment.ok() && texts.size() > 1) {
    // The block that is out of reach may be a follower's, and is then for its own job to report.
    context_.shared.failed = true;
    texts.resize(1);
    assignment = Assign(texts, up, suspicion_);
  }
  MPC_RETURN_IF_ERROR(assignment.status());
  return std::make_unique<Attempt>(std::move(texts), *std::move(assignment), context_.cancellation);
}

// The totals are those of the last attempt.
absl::Status Job::CountAttempt(const Attempt& attempt) {
  const uint32_t number = summary_.attempts() + 1;
  summary_.Clear();
  summary_.set_attempts(number);
  summary_.set_workers(attempt.workers());
  return answer_.ReportProgress(summary_);
}

absl::Status Job::RunRounds(Attempt& attempt, bool after_fault) {
  MPC_RETURN_IF_ERROR(attempt.Start(context_.entry.id(), summary_.attempts(), after_fault, query_));
  summary_.set_query_bytes(attempt.query_bytes());
  MPC_RETURN_IF_ERROR(attempt.RunRounds(std::bind_front(&Job::RecordRound, this)));
  context_.entry.EndRounds();
  return attempt.RequestReports(assembler_.Resume());
}

absl::Status Job::ReadReports(Attempt& attempt) {
  while (!assembler_.done()) {
    if (!attempt.HasReport(assembler_.next_block())) {
      MPC_RETURN_IF_ERROR(answer_.Flush());
      MPC_RETURN_IF_ERROR(answer_.ReportProgress(summary_));
    }
    MPC_ASSIGN_OR_RETURN(const cluster::BlockReport* report,
                         attempt.NextReport(assembler_.next_block()));
    MPC_RETURN_IF_ERROR(assembler_.Add(*report));
  }
  return absl::OkStatus();
}

absl::Status Job::RecordRound(const RoundStats& round, absl::Duration time) {
  AddRound(round, time, summary_);
  return answer_.ReportProgress(summary_);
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
