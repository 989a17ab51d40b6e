#pragma once

#include "common/algorithms/core/strategy.h"
#include "common/api/searcher.h"
#include "coordinator/answer.h"
#include "coordinator/attempt.h"

namespace mpcmatch {

// What the planner should know of the workers that are up.
Setting SettingOf(Cluster& cluster, const Layout& layout);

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
  };

  explicit Job(const Context& context);

  // Gives the answer every match exactly once, or returns the reason why the rest cannot be had.
  absl::StatusOr<v1::Summary> Run(const Plan& plan);

 private:
  absl::Status RunFallbacks(absl::Status shortage);
  absl::Status RunAttempts(const Plan& plan);
  absl::Status RunAttempt(Attempt& attempt, bool after_fault);
  absl::Status RecordRound(const RoundStats& round, absl::Duration time);
  // Returns whether the fault involves a worker that no earlier one did.
  bool Suspect(const Attempt::Fault& fault);

  const Context context_;
  PlannedQuery query_;
  Answer& answer_;
  MatchAssembler& assembler_;
  Suspicion suspicion_;
  bool out_of_memory_ = false;  // What ended the last attempt.
  v1::Summary summary_;
};

}  // namespace mpcmatch
