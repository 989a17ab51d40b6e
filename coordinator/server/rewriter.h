#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <span>
#include <string>

#include <absl/synchronization/mutex.h>

#include "common/base/periodic.h"
#include "coordinator/server/daemon_cluster.h"
#include "coordinator/server/datasets.h"

namespace mpcmatch {

// Puts a new segment in the place of some of a dataset's: to merge small ones, which it does in the
// background, and to drop the old part of one. It reads their blocks, loads the text anew, and then
// changes the catalog in one step. Searches that are running keep the segments that they began
// with. Thread-safe.
class Rewriter {
 public:
  // The references must outlive this.
  Rewriter(DaemonCluster& cluster, Datasets& datasets);

  // Deletes all that arrived in a dataset before `time`, and nothing else.
  absl::StatusOr<std::shared_ptr<const Dataset>> DropBefore(const std::string& name,
                                                            absl::Time time,
                                                            Cancellation& cancellation);

  uint64_t merges() const { return merges_; }

 private:
  using Segments = std::span<const std::shared_ptr<const StoredSegment>>;

  void MergeAll(Cancellation& stop);
  // Returns whether there was anything to merge.
  absl::StatusOr<bool> MergeSome(const std::string& name, Cancellation& stop);

  // The text of `sources` as one segment, without the first `dropped` arrivals of the first.
  absl::StatusOr<std::shared_ptr<const StoredSegment>> Copy(const Dataset& dataset,
                                                            Segments sources, size_t dropped,
                                                            Cancellation& cancellation);

  DaemonCluster& cluster_;
  Datasets& datasets_;
  absl::Mutex mutex_;  // Held for one rewrite, so that no other takes its segments away meanwhile.
  std::map<std::string, absl::Duration> resting_until_;  // By dataset, after a merge has failed.
  std::atomic<uint64_t> merges_ = 0;
  Periodic chore_;
};

}  // namespace mpcmatch
