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

v1::ClusterStatus DescribeCluster(const Caller& caller, const Term& term) {
  v1::ClusterStatus status;
  std::map<WorkerId, v1::Worker*> workers;
  for (const Roster::Entry& entry : term.roster.Entries()) {
    v1::Worker& worker = *(workers[entry.record.id] = status.add_workers());
    worker.set_name(WorkerName(entry.record.id));
    worker.set_address(entry.record.address);
    worker.set_up(entry.up());
    worker.set_threads(entry.threads);
    worker.set_memory_limit(entry.memory_limit);
    worker.set_memory_used(entry.memory_used);
  }
  for (const Datasets::Snapshot& dataset : term.datasets.All(caller)) {
    status.set_datasets(status.datasets() + 1);
    for (const auto& segment : dataset->segments) CountBlocks(*segment->text, workers);
  }
  const JobTable::Totals totals = term.jobs.totals(OwnerFor(caller));
  status.set_version(std::string(Version()));
  status.set_running_jobs(totals.running);
  status.set_queued_jobs(totals.queued);
  return status;
}

}  // namespace mpcmatch
