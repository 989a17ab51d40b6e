#include "coordinator/segment_queue.h"

#include <utility>

namespace mpcmatch {

SegmentQueue::SegmentQueue(SegmentSearch& search, Cancellation& stop)
    : search_(search),
      stop_(stop),
      on_cancel_(search.call().cancellation,
                 [this] {
                   const absl::MutexLock lock(&mutex_);
                   closing_ = true;
                 }),
      thread_([this] { Run(); }) {}

SegmentQueue::~SegmentQueue() {
  {
    const absl::MutexLock lock(&mutex_);
    closing_ = true;
  }
  thread_.join();
}

void SegmentQueue::Offer(std::unique_ptr<Ingestion> segment) {
  const absl::MutexLock lock(&mutex_);
  waiting_ = std::move(segment);
}

std::unique_ptr<Ingestion> SegmentQueue::TakeBack() {
  const absl::MutexLock lock(&mutex_);
  return std::move(waiting_);
}

void SegmentQueue::AwaitRoom() {
  const auto has_room = [this] { return ended_ || waiting_ == nullptr; };
  const absl::MutexLock lock(&mutex_, absl::Condition(&has_room));
}

absl::Status SegmentQueue::AwaitIdle() {
  const auto is_idle = [this] { return ended_ || (waiting_ == nullptr && !busy_); };
  const absl::MutexLock lock(&mutex_, absl::Condition(&is_idle));
  return outcome_;
}

void SegmentQueue::Run() {
  const auto has_work = [this] { return closing_ || waiting_ != nullptr; };
  absl::Status status;
  bool full = false;
  while (status.ok() && !full) {
    std::unique_ptr<Ingestion> segment;
    {
      const absl::MutexLock lock(&mutex_);
      busy_ = false;
      mutex_.Await(absl::Condition(&has_work));
      busy_ = true;
      if (closing_) break;
      segment = std::move(waiting_);
    }
    status = SearchNext(std::move(segment));
    full = search_.answer().full();
  }
  status.Update(search_.call().cancellation.status());
  if (full || !status.ok()) {
    stop_.Cancel(status.ok() ? NoMoreTextWanted() : status);
    if (search_.call().stop_upload) search_.call().stop_upload();
  }
  const absl::MutexLock lock(&mutex_);
  ended_ = true;
  outcome_ = std::move(status);
}

absl::Status SegmentQueue::SearchNext(std::unique_ptr<Ingestion> segment) {
  MPC_ASSIGN_OR_RETURN(const std::shared_ptr<StoredText> text, segment->Finish());
  segment = nullptr;
  return search_.Search(text);
}

absl::Status NoMoreTextWanted() { return absl::CancelledError("the search wants no more text"); }

}  // namespace mpcmatch
