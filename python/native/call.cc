#include "python/native/call.h"

#include <sys/eventfd.h>

#include <cerrno>
#include <csignal>
#include <exception>
#include <system_error>
#include <thread>
#include <utility>

#include <absl/cleanup/cleanup.h>

namespace mpcmatch::python {
namespace {

// How far a search may run ahead of a loop over its matches. Python makes objects of all the rows
// that it takes, which need ten times as much.
constexpr size_t kRowMemoryAhead = kMiB;
// A stopped search ends at its next event. One that waits in the cluster's queue, or is in a long
// round, has none for a while, and is cancelled by its number after this time.
constexpr absl::Duration kTimeToEndUnasked = absl::Milliseconds(200);

// Throws std::system_error if no thread can be made. The thread, and those that it starts, leave
// signals to Python's threads, all but those of their own faults.
void StartDetached(std::function<void()> body) {
  sigset_t blocked;
  sigset_t before;
  sigfillset(&blocked);
  for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT}) sigdelset(&blocked, fault);
  pthread_sigmask(SIG_BLOCK, &blocked, &before);
  const absl::Cleanup restore = [&before] { pthread_sigmask(SIG_SETMASK, &before, nullptr); };
  std::thread(std::move(body)).detach();
}

// The calls that may still be running. Only Python's threads use it, under the GIL.
std::vector<std::weak_ptr<Call>>& StartedCalls() {
  static std::vector<std::weak_ptr<Call>> calls;
  return calls;
}

absl::Status OutOfMemory() {
  return absl::ResourceExhaustedError(
      "out of memory; set a limit, or iterate over the matches or their batches");
}

}  // namespace

absl::StatusOr<std::shared_ptr<Call>> Call::Start(Work work, MemoryText text) {
  const int event = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
  if (event < 0) return ErrnoError(errno, "starting a call");
  auto call = std::make_shared<Call>(File(event, "an event"), std::move(text));
  StartDetached([call, work = std::move(work)]() mutable { call->Run(std::exchange(work, {})); });
  std::erase_if(StartedCalls(), [](const std::weak_ptr<Call>& old) { return old.expired(); });
  StartedCalls().push_back(call);
  return call;
}

void Call::StopAll(absl::Duration patience) {
  std::vector<std::shared_ptr<Call>> calls;
  for (const std::weak_ptr<Call>& started : StartedCalls()) {
    if (std::shared_ptr<Call> call = started.lock()) calls.push_back(std::move(call));
  }
  for (const auto& call : calls) call->Stop(absl::CancelledError("Python is exiting"));
  const absl::Time deadline = absl::Now() + patience;
  for (const auto& call : calls) call->AwaitEnd(deadline);
}

void Call::Run(Work work) {
  absl::StatusOr<std::string> result;
  try {
    result = work(*this);
  } catch (const std::bad_alloc&) {
    result = OutOfMemory();
  } catch (const std::exception& error) {
    result = absl::InternalError(error.what());
  }
  work = nullptr;  // Whoever sees the end may count on files and connections being let go.

  const absl::MutexLock lock(&mutex_);
  const absl::Status& outcome = stop_reason_.ok() ? result.status() : stop_reason_;
  news_.outcome.emplace(outcome.code(), text_.Rename(Cat(outcome.message())));
  if (outcome.ok()) report_ = text_.Rename(*result);
  text_ = MemoryText();
  cancel_job_ = nullptr;
  Notify();
}

News Call::TakeNews() {
  const absl::MutexLock lock(&mutex_);
  eventfd_t ignored = 0;
  eventfd_read(event_.descriptor(), &ignored);
  return {.warnings = std::exchange(news_.warnings, {}),
          .faults = std::exchange(news_.faults, {}),
          .opened = news_.opened,
          .job_id = news_.job_id,
          .has_rows = HasRows(),
          .outcome = news_.outcome};
}

Rows Call::TakeRows() {
  const absl::MutexLock lock(&mutex_);
  return HasRows() ? std::exchange(rows_, {}) : Rows();
}

void Call::KeepAllRows() {
  const absl::MutexLock lock(&mutex_);
  keeps_all_rows_ = true;
}

std::string Call::report() const {
  const absl::MutexLock lock(&mutex_);
  return report_;
}

void Call::Stop(const absl::Status& reason) {
  std::function<void()> cancel_job;
  {
    const absl::MutexLock lock(&mutex_);
    if (news_.outcome || !stop_reason_.ok()) return;
    stop_reason_ = reason;
    rows_ = Rows();
    cancel_job = std::exchange(cancel_job_, nullptr);
  }
  cancellation_.Cancel(reason);
  if (cancel_job == nullptr) return;
  try {
    StartDetached([self = shared_from_this(), cancel_job = std::move(cancel_job)] {
      if (!self->AwaitEnd(absl::Now() + kTimeToEndUnasked)) cancel_job();
    });
  } catch (const std::system_error&) {
    // The search still ends at its next event.
  }
}

void Call::SetTimeout(absl::Duration timeout) {
  StartDetached([self = shared_from_this(), deadline = absl::Now() + timeout] {
    if (self->AwaitEnd(deadline)) return;
    self->Stop(absl::DeadlineExceededError(
        "timed out before the work was done; give it a longer --timeout"));
    // Nothing can end a wait for the first bytes of a pipe, and Python must not wait with it.
    if (self->AwaitEnd(absl::Now() + kTimeToEndUnasked)) return;
    const absl::MutexLock lock(&self->mutex_);
    self->news_.outcome = self->stop_reason_;
    self->Notify();
  });
}

void Call::Warn(std::string_view message) {
  const absl::MutexLock lock(&mutex_);
  // Each part of a large file may find the same to say.
  if (std::exchange(last_warning_, message) == message) return;
  news_.warnings.push_back(text_.Rename(message));
  Notify();
}

void Call::AddFault(const absl::Status& fault) {
  const absl::MutexLock lock(&mutex_);
  news_.faults.emplace_back(fault.code(), text_.Rename(Cat(fault.message())));
  Notify();
}

void Call::MarkOpened() {
  const absl::MutexLock lock(&mutex_);
  news_.opened = true;
  Notify();
}

void Call::SetJob(uint64_t id, std::function<void()> cancel_job) {
  const absl::MutexLock lock(&mutex_);
  news_.job_id = id;
  cancel_job_ = std::move(cancel_job);
  Notify();
}

void Call::AddRows(absl::FunctionRef<void(Rows&)> add) {
  const absl::MutexLock lock(&mutex_);
  if (!stop_reason_.ok()) return;
  const bool had_rows = HasRows();
  try {
    add(rows_);
  } catch (const std::bad_alloc&) {
    // The search's threads would not survive the exception. They learn of it from AwaitReader.
    rows_ = Rows();
    stop_reason_ = OutOfMemory();
  }
  if (!had_rows && HasRows()) Notify();
}

absl::Status Call::AwaitReader() {
  const auto may_go_on = [this] {
    mutex_.AssertReaderHeld();
    return !stop_reason_.ok() || !HasRows() || rows_.memory() < kRowMemoryAhead;
  };
  const absl::MutexLock lock(&mutex_, absl::Condition(&may_go_on));
  return stop_reason_;
}

bool Call::AwaitEnd(absl::Time deadline) {
  const auto ended = [this] {
    mutex_.AssertReaderHeld();
    return news_.outcome.has_value();
  };
  const absl::MutexLock lock(&mutex_);
  return mutex_.AwaitWithDeadline(absl::Condition(&ended), deadline);
}

bool Call::HasRows() const {
  return rows_.size() > 0 && rows_.whole() && (!keeps_all_rows_ || news_.outcome);
}

void Call::Notify() const { eventfd_write(event_.descriptor(), 1); }

}  // namespace mpcmatch::python
