#include "coordinator/server/rewriter.h"

#include <algorithm>
#include <vector>

#include "common/base/clock.h"
#include "common/base/log.h"
#include "common/block/replay.h"
#include "coordinator/merge_policy.h"
#include "coordinator/server/loader.h"

namespace mpcmatch {
namespace {

// A merged segment is up to so many of a stream's. A job's fixed cost is then small beside a scan
// of all of it, and dropping a part of one takes seconds.
constexpr uint64_t kStreamSegmentsPerMerge = 4;
// What made a merge fail, such as a full disk, is not likely to pass sooner.
constexpr absl::Duration kRestAfterFailedMerge = absl::Seconds(15);

bool HasAllReplicas(const StoredText& text) {
  for (MachineId block = 0; block < text.facts.layout.machines(); ++block) {
    if (text.holdings.Of(block).size() < text.facts.replicas) return false;
  }
  return true;
}

}  // namespace

Rewriter::Rewriter(DaemonCluster& cluster, Datasets& datasets)
    : cluster_(cluster),
      datasets_(datasets),
      chore_(absl::Seconds(1), [this](Cancellation& stop) { MergeAll(stop); }) {}

absl::StatusOr<std::shared_ptr<const Dataset>> Rewriter::DropBefore(const std::string& name,
                                                                    absl::Time time,
                                                                    Cancellation& cancellation) {
  const absl::MutexLock lock(&mutex_);
  MPC_ASSIGN_OR_RETURN(const std::shared_ptr<const Dataset> dataset, datasets_.Find(name));
  const auto is_old = [limit = absl::ToUnixMicros(time)](const Arrival& arrival) {
    return arrival.unix_micros < limit;
  };
  const auto has_old = [&](const auto& segment) { return is_old(segment->arrivals.front()); };
  const Segments old(dataset->segments.begin(),
                     std::ranges::partition_point(dataset->segments, has_old));
  if (old.empty()) return dataset;

  const std::vector<Arrival>& arrivals = old.back()->arrivals;
  const size_t dropped = std::ranges::partition_point(arrivals, is_old) - arrivals.begin();
  std::shared_ptr<const StoredSegment> rest;
  if (dropped < arrivals.size()) {
    MPC_ASSIGN_OR_RETURN(rest, Copy(*dataset, old.last(1), dropped, cancellation));
  }
  MPC_RETURN_IF_ERROR(cancellation.status());
  return datasets_.ReplaceSegments(name, old, rest);
}

// The datasets take turns, so that one with many appends does not keep the others waiting.
void Rewriter::MergeAll(Cancellation& stop) {
  for (bool busy = true; busy && !stop.cancelled();) {
    busy = false;
    std::erase_if(resting_until_, [](const auto& entry) { return entry.second <= SteadyNow(); });
    for (const std::string& name : datasets_.Names()) {
      if (resting_until_.contains(name)) continue;
      const absl::StatusOr<bool> merged = MergeSome(name, stop);
      busy |= merged.value_or(false);
      // The other two say that the dataset has been dropped or replaced.
      if (merged.ok() || stop.cancelled() || absl::IsNotFound(merged.status()) ||
          absl::IsAborted(merged.status())) {
        continue;
      }
      LogWarning("dataset ", name, ": merging segments: ", merged.status().message());
      resting_until_[name] = SteadyNow() + kRestAfterFailedMerge;
    }
  }
}

absl::StatusOr<bool> Rewriter::MergeSome(const std::string& name, Cancellation& stop) {
  const absl::MutexLock lock(&mutex_);
  MPC_ASSIGN_OR_RETURN(const std::shared_ptr<const Dataset> dataset, datasets_.Find(name));
  if (dataset->segments.size() < 2 || cluster_.Up().size() < dataset->replicas) return false;
  std::vector<uint64_t> sizes(dataset->segments.size());
  std::ranges::transform(dataset->segments, sizes.begin(), &StoredSegment::size);
  const Extent chosen = ChooseMerge(sizes, kStreamSegmentsPerMerge * cluster_.SegmentSize());
  if (chosen.empty()) return false;

  const Segments sources = Segments(dataset->segments).subspan(chosen.begin, chosen.size());
  MPC_ASSIGN_OR_RETURN(const auto merged, Copy(*dataset, sources, /*dropped=*/0, stop));
  // A merge is never worth a copy of the text.
  if (!HasAllReplicas(*merged->text)) return absl::UnavailableError("a worker was lost meanwhile");
  MPC_RETURN_IF_ERROR(datasets_.ReplaceSegments(name, sources, merged).status());
  ++merges_;
  LogInfo("dataset ", name, ": merged ", sources.size(), " segments into one of ",
          FormatSize(merged->size()));
  return true;
}

absl::StatusOr<std::shared_ptr<const StoredSegment>> Rewriter::Copy(const Dataset& dataset,
                                                                    Segments sources,
                                                                    size_t dropped,
                                                                    Cancellation& cancellation) {
  StoredSegment copy;
  const TextWriter write = [&](TextSink& sink) {
    uint64_t sections = 0;
    for (const std::shared_ptr<const StoredSegment>& source : sources) {
      const std::span kept = std::span(source->arrivals).subspan(std::exchange(dropped, 0));
      const uint64_t skipped = kept.front().first_section;
      for (Arrival arrival : kept) {
        arrival.first_section += sections - skipped;
        copy.arrivals.push_back(arrival);
      }
      BlockReplay replay(sink, skipped);
      for (MachineId index = 0; index < source->text->facts.layout.machines(); ++index) {
        MPC_ASSIGN_OR_RETURN(const Block block,
                             cluster_.FetchBlock(*source->text, index, cancellation));
        MPC_RETURN_IF_ERROR(replay.Add(block));
      }
      sections += replay.sections() - skipped;
    }
    return absl::OkStatus();
  };
  IngestOptions options = OptionsForSegmentOf(dataset);
  options.stored_before = true;
  options.index =
      std::ranges::any_of(sources, [](const auto& one) { return one->text->facts.index; });
  MPC_ASSIGN_OR_RETURN(copy.text, Ingest(cluster_, options, write, cancellation));
  return std::make_shared<const StoredSegment>(std::move(copy));
}

}  // namespace mpcmatch
