#include "coordinator/server/overview.h"

#include <algorithm>
#include <set>

namespace mpcmatch {

namespace {

uint32_t LiveReplicas(const StoredText& text, const std::set<WorkerId>& up) {
  uint32_t fewest = UINT32_MAX;
  for (MachineId block = 0; block < text.facts.layout.machines(); ++block) {
    const uint32_t live = std::ranges::count_if(text.holdings.Of(block),
                                                [&](WorkerId id) { return up.contains(id); });
    fewest = std::min(fewest, live);
  }
  return fewest;
}

void CountBlocks(const StoredText& text, const std::map<WorkerId, v1::Worker*>& workers) {
  const Layout& layout = text.facts.layout;
  for (const auto& [id, blocks] : text.holdings.ByWorker()) {
    if (!workers.contains(id)) continue;
    v1::Worker& worker = *workers.at(id);
    worker.set_blocks(worker.blocks() + blocks.size());
    for (const MachineId block : blocks) {
      worker.set_size(worker.size() + layout.End(block) - layout.Begin(block));
    }
  }
}

}  // namespace

JobTable::Owner OwnerFor(const Caller& caller) {
  return caller.administrator ? JobTable::Owner() : caller.name;
}

v1::Dataset DescribeDataset(const Dataset& dataset, const Roster& roster) {
  std::set<WorkerId> up;
  for (const Roster::Entry& entry : roster.Entries()) {
    if (entry.up()) up.insert(entry.record.id);
  }
  uint32_t live_replicas = dataset.replicas;
  uint64_t records = 0;
  uint64_t stored_bytes = 0;
  for (const auto& segment : dataset.segments) {
    live_replicas = std::min(live_replicas, LiveReplicas(*segment->text, up));
    stored_bytes += segment->text->facts.stored_size;
    for (const Arrival& arrival : segment->arrivals) records += arrival.records;
  }
  v1::Dataset description;
  description.set_name(dataset.name);
  description.set_format(dataset.format);
  description.set_size(dataset.Size());
  description.set_stored_bytes(stored_bytes);
  description.set_records(records);
  description.set_block_size(dataset.block_size);
  description.set_blocks(dataset.Blocks());
  description.set_segments(dataset.segments.size());
  description.set_replicas(dataset.replicas);
  description.set_live_replicas(live_replicas);
  description.set_created_unix_seconds(dataset.created_unix_seconds);
  return description;
}

v1::ClusterStatus DescribeCluster(const Caller& caller, const Roster& roster,
                                  const Datasets& datasets, const JobTable& jobs) {
  v1::ClusterStatus status;
  std::map<WorkerId, v1::Worker*> workers;
  for (const Roster::Entry& entry : roster.Entries()) {
    v1::Worker& worker = *(workers[entry.record.id] = status.add_workers());
    worker.set_name(WorkerName(entry.record.id));
    worker.set_address(entry.record.address);
    worker.set_up(entry.up());
    worker.set_threads(entry.threads);
    worker.set_memory_limit(entry.memory_limit);
    worker.set_memory_used(entry.memory_used);
  }
  for (const Datasets::Snapshot& dataset : datasets.All(caller)) {
    status.set_datasets(status.datasets() + 1);
    for (const auto& segment : dataset->segments) CountBlocks(*segment->text, workers);
  }
  const JobTable::Totals totals = jobs.totals(OwnerFor(caller));
  status.set_version(std::string(Version()));
  status.set_running_jobs(totals.running);
  status.set_queued_jobs(totals.queued);
  return status;
}

std::vector<Metric> CoordinatorMetrics(const Roster& roster, const Datasets& datasets,
                                       const JobTable& jobs, uint64_t copied_blocks,
                                       uint64_t merges) {
  const std::vector<Roster::Entry> workers = roster.Entries();
  const uint64_t up = std::ranges::count_if(workers, &Roster::Entry::up);
  uint64_t whole = 0;
  uint64_t degraded = 0;
  uint64_t unavailable = 0;
  for (const Datasets::Snapshot& dataset : datasets.All()) {
    const uint32_t live = DescribeDataset(*dataset, roster).live_replicas();
    ++(live == 0 ? unavailable : live < dataset->replicas ? degraded : whole);
  }
  JobTable::Totals totals = jobs.totals();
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
      {"mpc_copied_blocks_total", "Blocks copied for repair or balance.", copied_blocks},
      {"mpc_merges_total", "Merges of small segments.", merges},
  };
}

}  // namespace mpcmatch
