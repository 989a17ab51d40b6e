#include "coordinator/server/metrics.h"

#include <algorithm>

#include "coordinator/server/overview.h"

namespace mpcmatch {
namespace {

std::vector<Metric> TermMetrics(const Term& term) {
  const std::vector<Roster::Entry> workers = term.roster.Entries();
  const uint64_t up = std::ranges::count_if(workers, &Roster::Entry::up);
  uint64_t whole = 0;
  uint64_t degraded = 0;
  uint64_t unavailable = 0;
  for (const Datasets::Snapshot& dataset : term.datasets.All()) {
    const uint32_t live = DescribeDataset(*dataset, term.roster).live_replicas();
    ++(live == 0 ? unavailable : live < dataset->replicas ? degraded : whole);
  }
  JobTable::Totals totals = term.jobs.totals();
  return {
      {"mpc_workers", "Workers that have joined.", up, "up"},
      {"mpc_workers", "", workers.size() - up, "down"},
      {"mpc_datasets", "Datasets, by the copies of their blocks that are up.", whole, "whole"},
      {"mpc_datasets", "", degraded, "degraded"},
      {"mpc_datasets", "", unavailable, "unavailable"},
      {"mpc_jobs", "Jobs under way.", totals.running, "running"},
      {"mpc_jobs", "", totals.queued, "queued"},
      {"mpc_jobs_total", "Jobs that have ended.", totals.ended[v1::JOB_STATE_DONE], "done"},
      {"mpc_jobs_total", "", totals.ended[v1::JOB_STATE_FAILED], "failed"},
      {"mpc_jobs_total", "", totals.ended[v1::JOB_STATE_CANCELLED], "cancelled"},
      {"mpc_job_retries_total", "Attempts after the first.", totals.retries},
      {"mpc_matches_total", "Matches of the jobs that have ended.", totals.matches},
      {"mpc_copied_blocks_total", "Blocks copied for repair or balance.",
       term.repairer.copied_blocks()},
      {"mpc_merges_total", "Merges of small segments.", term.rewriter.merges()},
  };
}

}  // namespace

std::vector<Metric> CoordinatorMetrics(const Leadership& leadership) {
  const absl::StatusOr<std::shared_ptr<Term>> term = leadership.CurrentTerm();
  std::vector<Metric> metrics = term.ok() ? TermMetrics(**term) : std::vector<Metric>();
  metrics.push_back({"mpc_leading", "Whether this coordinator leads.", term.ok() ? 1U : 0U});
  return metrics;
}

}  // namespace mpcmatch
