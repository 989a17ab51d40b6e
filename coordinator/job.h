#pragma once

#include <memory>
#include <vector>

#include "common/algorithms/core/strategy.h"
#include "common/api/searcher.h"
#include "coordinator/answer.h"
#include "coordinator/attempt.h"

namespace mpcmatch {

// What the planner should know of the workers that are up.
Setting SettingOf(Cluster& cluster, const Layout& layout);

// Lets the jobs of consecutive segments share their first attempt. Starting an attempt and taking
// it through its rounds can cost more than searching a small segment does.
struct SharedAttempt {
  // Set while it has the reports on the next segment. The job of that takes it over.
  std::unique_ptr<Attempt> attempt;
  bool failed = false;  // One has, for a reason that may well strike the next.
};

// Runs a planned search of one segment to its end. After a fault it makes a new attempt on the
// surviving replicas, and if the planner's choice runs out of memory it tries the other algorithms.
class Job {
 public:
  // All of these must outlive the job.
  struct Context {
    Cluster& cluster;
    StoredText& text;
    const v1::SearchRequest& request;
    const QueryPatterns& patterns;
    JobTable::Entry& entry;
    Answer& answer;  // Has begun the segment.
    Cancellation& cancellation;
    SharedAttempt& shared;
  };

  explicit Job(const Context& context);

  // Gives the answer every match exactly once, or returns the reason why the rest cannot be had.
  // If it starts a first attempt, that also searches the `followers`: the next segments, which have
  // the same plan. REQUIRES: with any of those, the plan SuitsManyTexts.
  absl::StatusOr<v1::Summary> Run(const Plan& plan, std::vector<StoredText*> followers);

 private:
  absl::Status RunFallbacks(absl::Status shortage);
  absl::Status RunAttempts(const Plan& plan);
  absl::StatusOr<std::unique_ptr<Attempt>> NewAttempt();
  absl::Status CountAttempt(const Attempt& attempt);
  absl::Status RunRounds(Attempt& attempt, bool after_fault);
  absl::Status ReadReports(Attempt& attempt);
  absl::Status RecordRound(const RoundStats& round, absl::Duration time);
  // Returns whether the fault involves a worker that no earlier one did.
  bool Suspect(const Attempt::Fault& fault);

  const Context context_;
  PlannedQuery query_;
  Answer& answer_;
  MatchAssembler& assembler_;
  std::vector<StoredText*> followers_;  // Until the first attempt takes them.
  Suspicion suspicion_;
  bool out_of_memory_ = false;  // What ended the last attempt.
  v1::Summary summary_;
};

}  // namespace mpcmatch
