#include "coordinator/job_table.h"

#include <algorithm>

#include "common/base/clock.h"
#include "common/base/log.h"

namespace mpcmatch {
namespace {

constexpr size_t kEndedJobsKept = 100;
constexpr size_t kListedPatternBytes = 80;
constexpr absl::Duration kStallTime = absl::Seconds(1);

v1::JobState StateAfter(const absl::Status& outcome) {
  if (outcome.ok()) return v1::JOB_STATE_DONE;
  const bool stopped = absl::IsCancelled(outcome) || absl::IsDeadlineExceeded(outcome);
  return stopped ? v1::JOB_STATE_CANCELLED : v1::JOB_STATE_FAILED;
}

bool IsOwnedBy(const v1::Job& job, const JobTable::Owner& owner) {
  return !owner || job.owner() == *owner;
}

}  // namespace

absl::Status JobTable::Entry::Open(const std::string& owner, const std::string& dataset,
                                   std::string_view pattern) {
  // The source may have to wait for the catalog, so the lock is not held for it.
  MPC_ASSIGN_OR_RETURN(const uint64_t given_id, table_.next_id_ ? table_.next_id_() : 0);
  const absl::MutexLock lock(&table_.mutex_);
  const Limits& limits = table_.limits_;
  if (table_.active_.size() >= uint64_t{limits.running} + limits.queued &&
      !table_.CancelStalest()) {
    return absl::ResourceExhaustedError(
        Cat("the queue is full, at its limit of ", limits.running, " running and ", limits.queued,
            " waiting jobs; try again later, or raise the coordinator's --max-queue"));
  }
  id_ = table_.next_id_ ? given_id : table_.last_id_ + 1;
  table_.last_id_ = std::max(table_.last_id_, id_);
  arrival_ = SteadyNow();
  job_.set_id(id_);
  job_.set_state(v1::JOB_STATE_QUEUED);
  job_.set_owner(owner);
  job_.set_dataset(dataset);
  job_.set_pattern(std::string(pattern.substr(0, kListedPatternBytes)));
  table_.active_[id_] = this;
  LogInfo("job ", id_, ": ", owner, " searches ",
          dataset.empty() ? "a text of its own" : Cat("dataset ", dataset), " for ",
          Quote(job_.pattern()));
  return absl::OkStatus();
}

absl::Status JobTable::Entry::AwaitTurn(std::string_view algorithm, bool memory_heavy) {
  const absl::MutexLock lock(&table_.mutex_);
  job_.set_algorithm(std::string(algorithm));
  memory_heavy_ = memory_heavy;
  waiting_ = true;
  while (!table_.MayStart(*this)) {
    MPC_RETURN_IF_ERROR(cancellation_.status());
    // Nothing signals a stall or a cancellation.
    table_.changed_.WaitWithTimeout(&table_.mutex_, absl::Milliseconds(100));
  }
  waiting_ = false;
  has_turn_ = true;
  job_.set_state(v1::JOB_STATE_RUNNING);
  return absl::OkStatus();
}

void JobTable::Entry::EndRounds() {
  const absl::MutexLock lock(&table_.mutex_);
  if (std::exchange(memory_heavy_, false)) table_.changed_.SignalAll();
}

void JobTable::Entry::EndTurn() {
  const absl::MutexLock lock(&table_.mutex_);
  has_turn_ = memory_heavy_ = false;
  table_.changed_.SignalAll();
}

void JobTable::Entry::Update(uint32_t attempts, uint32_t rounds, uint64_t matches) {
  const absl::MutexLock lock(&table_.mutex_);
  job_.set_attempts(attempts);
  job_.set_rounds(rounds);
  job_.set_matches(matches);
}

void JobTable::Entry::SetPlan(v1::Plan plan) {
  const absl::MutexLock lock(&table_.mutex_);
  *job_.mutable_plan() = std::move(plan);
}

void JobTable::Entry::SetSummary(v1::Summary summary) {
  const absl::MutexLock lock(&table_.mutex_);
  *job_.mutable_summary() = std::move(summary);
}

void JobTable::Entry::SetDelivering(bool delivering) {
  delivering_since_ms_ = delivering ? absl::ToInt64Milliseconds(SteadyNow()) : -1;
}

bool JobTable::Entry::Stalled(absl::Duration now) const {
  const int64_t since = delivering_since_ms_;
  return since >= 0 && now - absl::Milliseconds(since) > kStallTime;
}

v1::Job JobTable::Entry::Describe() const {
  v1::Job job = job_;
  job.set_seconds(absl::ToDoubleSeconds(SteadyNow() - arrival_));
  return job;
}

void JobTable::Entry::Close(const absl::Status& outcome) {
  const absl::MutexLock lock(&table_.mutex_);
  job_.set_state(StateAfter(outcome));
  job_.set_error(Cat(outcome.message()));
  table_.active_.erase(id_);
  table_.ended_.push_back(Describe());
  if (table_.ended_.size() > kEndedJobsKept) table_.ended_.pop_front();
  ++table_.totals_.ended[job_.state()];
  table_.totals_.retries += std::max(job_.attempts(), 1U) - 1;
  table_.totals_.matches += job_.matches();
  table_.changed_.SignalAll();
}

bool JobTable::CancelStalest() {
  const absl::Duration now = SteadyNow();
  Entry* stalest = nullptr;
  for (const auto& [id, entry] : active_) {
    if (!entry->Stalled(now) || entry->cancellation_.cancelled()) continue;
    if (stalest == nullptr || entry->delivering_since_ms_ < stalest->delivering_since_ms_) {
      stalest = entry;
    }
  }
  if (stalest == nullptr) return false;
  stalest->cancellation_.Cancel(absl::CancelledError(
      Cat("job ", stalest->id_,
          " was cancelled: its client had stopped reading, and the queue was full")));
  return true;
}

bool JobTable::MayStart(const Entry& entry) const {
  const absl::Duration now = SteadyNow();
  const auto runs = [now](const Entry& job) { return job.has_turn_ && !job.Stalled(now); };
  const bool heavy_runs = std::ranges::any_of(
      active_, [&](const auto& job) { return job.second->memory_heavy_ && runs(*job.second); });
  uint32_t ahead = 0;
  for (const auto& [id, other] : active_) {
    const bool earlier = other->waiting_ && id < entry.id_;
    if (entry.memory_heavy_ && other->memory_heavy_ && (earlier || runs(*other))) return false;
    if (runs(*other) || (earlier && !(other->memory_heavy_ && heavy_runs))) ++ahead;
  }
  return ahead < limits_.running;
}

v1::ListJobsResponse JobTable::List(const Owner& owner) const {
  const absl::MutexLock lock(&mutex_);
  std::map<uint64_t, v1::Job> jobs;
  for (const v1::Job& job : ended_) jobs[job.id()] = job;
  for (const auto& [id, entry] : active_) jobs[id] = entry->Describe();
  v1::ListJobsResponse response;
  for (auto& [id, job] : jobs) {
    if (IsOwnedBy(job, owner)) *response.add_jobs() = std::move(job);
  }
  return response;
}

absl::Status JobTable::Cancel(uint64_t id, const Owner& owner) {
  const absl::MutexLock lock(&mutex_);
  const auto entry = active_.find(id);
  if (entry != active_.end() && IsOwnedBy(entry->second->job_, owner)) {
    entry->second->cancellation_.Cancel(absl::CancelledError(Cat("job ", id, " was cancelled")));
    return absl::OkStatus();
  }
  const auto is_it = [&](const v1::Job& job) { return job.id() == id && IsOwnedBy(job, owner); };
  if (owner ? std::ranges::any_of(ended_, is_it) : id > 0 && id <= last_id_) {
    return absl::FailedPreconditionError(Cat("job ", id, " has already ended"));
  }
  return absl::NotFoundError(Cat("there is no job ", id, "; \"mpcctl jobs\" lists them"));
}

JobTable::Totals JobTable::totals(const Owner& owner) const {
  const absl::MutexLock lock(&mutex_);
  Totals totals = totals_;
  for (const auto& [id, entry] : active_) {
    if (!IsOwnedBy(entry->job_, owner)) continue;
    ++(entry->job_.state() == v1::JOB_STATE_RUNNING ? totals.running : totals.queued);
  }
  return totals;
}

}  // namespace mpcmatch
