#pragma once

#include <memory>
#include <thread>

#include <absl/synchronization/mutex.h>

#include "coordinator/segment_search.h"

namespace mpcmatch {

// Searches segments on a thread of its own, so that the next one can be stored meanwhile. It has
// room for one that waits. Its calls come from one thread at a time.
class SegmentQueue {
 public:
  // `search` must outlive this. `stop` is cancelled, and the client told, as soon as the answer is
  // full or the search has failed.
  SegmentQueue(SegmentSearch& search, Cancellation& stop);
  ~SegmentQueue();

  // Hands over a segment, which may be taken back until the thread gets to it.
  // REQUIRES: none is waiting.
  void Offer(std::unique_ptr<Ingestion> segment);
  // Null if the thread has taken the last one offered.
  std::unique_ptr<Ingestion> TakeBack();

  // These also return when the search has stopped.
  void AwaitRoom();
  // Returns the error that ended the search, if any. After it the caller may use `search`.
  absl::Status AwaitIdle();

 private:
  void Run();
  absl::Status SearchNext(std::unique_ptr<Ingestion> segment);

  SegmentSearch& search_;
  Cancellation& stop_;

  absl::Mutex mutex_;
  std::unique_ptr<Ingestion> waiting_ ABSL_GUARDED_BY(mutex_);
  bool busy_ ABSL_GUARDED_BY(mutex_) = false;
  bool closing_ ABSL_GUARDED_BY(mutex_) = false;  // The thread is to end.
  bool ended_ ABSL_GUARDED_BY(mutex_) = false;
  absl::Status outcome_ ABSL_GUARDED_BY(mutex_);

  const Cancellation::Subscription on_cancel_;
  std::thread thread_;
};

// What a StreamSink's calls return once the search wants no more text.
absl::Status NoMoreTextWanted();

}  // namespace mpcmatch
