#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <utility>

#include <absl/synchronization/mutex.h>

#include "coordinator/segment_search.h"

namespace mpcmatch {

// Searches small segments out of order, each as one machine on the thread that has read it. Only
// their reports wait for their turn. Thread-safe.
//
// It stands aside when the search is to run in a certain way: on several workers, by a forced
// algorithm, or in blocks of a given size.
class AheadSearch {
 public:
  // The references must outlive this. It cancels `stop` when the answer is full.
  AheadSearch(SegmentSearch& search, Cancellation& stop);

  // As StreamSink::SearchAhead. `before` runs in order, ahead of the segment's results.
  absl::StatusOr<StreamSink::Candidates> Search(v1::Format format, const Block& block,
                                                const InOrder& in_order,
                                                const std::function<absl::Status()>& before);

  // Says that some text has had to be stored, for which the worker compiles the patterns again.
  void NoteStoredSegment(v1::Format format);

 private:
  struct Compiled {
    bool declined = false;
    std::shared_ptr<const PlannedQuery> planned;
    std::shared_ptr<InPlaceQuery> query;
    Histogram histogram{};
    uint64_t segments = 0;
  };

  Compiled& CompiledFor(v1::Format format) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  Compiled& PlannedFor(v1::Format format) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  std::shared_ptr<InPlaceQuery> QueryFor(Compiled& compiled, const Block& block)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Decline(v1::Format format);
  absl::Status AddReport(const cluster::BlockReport& report);
  absl::Status EndSegment(const v1::Summary& totals);

  SegmentSearch& search_;
  Cancellation& stop_;
  InPlaceWorker* const worker_;  // Null if it stands aside.
  const bool long_list_;
  std::atomic<uint64_t> segments_ = 0;
  absl::Mutex mutex_;
  // By the patterns as a format has them, and by whether it is of sequences, whose bytes differ
  // much from those of other text.
  std::map<std::pair<const QueryPatterns*, bool>, Compiled> compiled_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
