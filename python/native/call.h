#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <absl/functional/function_ref.h>
#include <absl/synchronization/mutex.h>

#include "common/base/cancellation.h"
#include "python/native/memory_text.h"
#include "python/native/rows.h"

namespace mpcmatch::python {

// What has happened in a call since Python last asked, and where it stands.
struct News {
  std::vector<std::string> warnings;
  std::vector<absl::Status> faults;  // Of files, which the search has passed over.
  bool opened = false;               // The options, patterns and paths have been accepted.
  std::optional<uint64_t> job_id;
  bool has_rows = false;
  std::optional<absl::Status> outcome;  // Present once the call has ended.
};

// Work on a thread of its own, which never touches Python. No method that Python uses waits for the
// work: Python polls a descriptor instead, so it releases the GIL and obeys Ctrl-C as in any other
// wait. Thread-safe.
class Call : public std::enable_shared_from_this<Call> {
 public:
  // Its result is a report for Python to read.
  using Work = std::function<absl::StatusOr<std::string>(Call&)>;

  // The thread keeps the call alive until the work has ended.
  static absl::StatusOr<std::shared_ptr<Call>> Start(Work work, MemoryText text = {});

  // Stops all calls, and gives them `patience` to end. Without this, their threads could still be
  // running while the process destroys its static objects.
  static void StopAll(absl::Duration patience);

  Call(File event, MemoryText text) : event_(std::move(event)), text_(std::move(text)) {}

  // For Python.

  // It is readable when there may be news.
  int descriptor() const { return event_.descriptor(); }
  News TakeNews();
  // REQUIRES: the last news had rows.
  Rows TakeRows();
  // Lets rows gather without limit. They are no news before the end then.
  void KeepAllRows();
  // Empty unless the work has ended well.
  std::string report() const;
  // The first `reason` becomes the outcome, unless the call has ended.
  void Stop(const absl::Status& reason);

  // For the work.

  Cancellation& cancellation() { return cancellation_; }
  const MemoryText& text() const { return text_; }
  // Stops the call unless it has ended by then.
  void SetTimeout(absl::Duration timeout);
  void Warn(std::string_view message);
  void AddFault(const absl::Status& fault);
  void MarkOpened();
  // Stop runs `cancel_job` on a thread of its own if the work does not end by itself soon.
  void SetJob(uint64_t id, std::function<void()> cancel_job);
  void AddRows(absl::FunctionRef<void(Rows&)> add);
  // Waits while Python is far behind with the rows. Fails if the call has been stopped.
  absl::Status AwaitReader();

 private:
  void Run(Work work);
  bool AwaitEnd(absl::Time deadline);
  bool HasRows() const ABSL_SHARED_LOCKS_REQUIRED(mutex_);
  void Notify() const;

  const File event_;
  MemoryText text_;
  Cancellation cancellation_;

  mutable absl::Mutex mutex_;
  News news_ ABSL_GUARDED_BY(mutex_);
  Rows rows_ ABSL_GUARDED_BY(mutex_);
  bool keeps_all_rows_ ABSL_GUARDED_BY(mutex_) = false;
  absl::Status stop_reason_ ABSL_GUARDED_BY(mutex_);
  std::function<void()> cancel_job_ ABSL_GUARDED_BY(mutex_);
  std::string last_warning_ ABSL_GUARDED_BY(mutex_);
  std::string report_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch::python
