#include "common/base/ordered_task.h"

#include <algorithm>
#include <deque>
#include <thread>
#include <utility>
#include <vector>

#include <absl/synchronization/mutex.h>

namespace mpcmatch {
namespace {

// Enough for a thread to finish a task with dense results while an earlier one is being printed.
constexpr uint64_t kHeldBytesPerThread = 4 * kMiB;
constexpr uint64_t kStepOverhead = 256;

}  // namespace

// A task's place in the row. It stays until the task has ended and its steps have run.
struct OrderedTask::Place {
  enum class State { kHeldBack, kWaiting, kRunning, kEnded };

  State state;
  Body body;
  std::deque<std::pair<uint64_t, Step>> steps;
};

class OrderedTask::Row {
 public:
  using Iterator = std::list<Place>::iterator;

  Row(size_t threads, Cancellation& stop)
      : threads_(threads), stop_(stop), on_stop_(stop, [this] {
          const absl::MutexLock lock(&mutex_);
          stopped_ = true;
        }) {}

  void Run(Body first) {
    mutex_.Lock();
    places_.push_back({Place::State::kWaiting, std::move(first)});
    ++waiting_;
    mutex_.Unlock();
    Work();
    mutex_.Lock();
    std::vector<std::thread> helpers = std::move(helpers_);
    mutex_.Unlock();
    for (std::thread& helper : helpers) helper.join();
  }

  Iterator Add(Iterator behind, Body body, bool held_back) {
    const absl::MutexLock lock(&mutex_);
    const auto place =
        places_.insert(std::next(behind), {Place::State::kHeldBack, std::move(body)});
    if (!held_back) Release(*place);
    return place;
  }

  // If a thread is free, gives it `part` to run in `place`, and moves that to a new one behind.
  bool HandOver(Iterator& place, Body& part) {
    const absl::MutexLock lock(&mutex_);
    if (working_ + waiting_ >= threads_) return false;
    place->body = std::move(part);
    Release(*place);
    place = places_.insert(std::next(place), {Place::State::kRunning});
    return true;
  }

  void AddStep(Iterator place, uint64_t size, Step step) {
    const absl::MutexLock lock(&mutex_);
    // The first in the row must always get on, since all others wait for it.
    const auto has_room = [&] {
      return stopped_ || held_ < threads_ * kHeldBytesPerThread ||
             (place == places_.begin() && place->steps.empty());
    };
    mutex_.Await(absl::Condition(&has_room));
    held_ += size;
    place->steps.emplace_back(size, std::move(step));
    RunDueSteps();
  }

 private:
  void Release(Place& place) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    place.state = Place::State::kWaiting;
    ++waiting_;
    if (!stopped_ && helpers_.size() + 1 < std::min(threads_, working_ + waiting_)) {
      helpers_.emplace_back([this] { Work(); });
    }
  }

  void Work() {
    const auto has_news = [this] { return stopped_ || waiting_ > 0 || places_.empty(); };
    const absl::MutexLock lock(&mutex_);
    for (mutex_.Await(absl::Condition(&has_news)); !stopped_ && waiting_ > 0;
         mutex_.Await(absl::Condition(&has_news))) {
      OrderedTask task(*this, std::ranges::find(places_, Place::State::kWaiting, &Place::state));
      task.place_->state = Place::State::kRunning;
      --waiting_;
      ++working_;
      CallUnlocked(std::exchange(task.place_->body, nullptr), task);
      task.place_->state = Place::State::kEnded;
      RunDueSteps();
      --working_;
      for (const Iterator next : task.held_back_) Release(*next);
    }
  }

  void RunDueSteps() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    if (std::exchange(running_steps_, true)) return;
    while (!stopped_ && !places_.empty()) {
      Place& first = places_.front();
      if (!first.steps.empty()) {
        auto [size, step] = std::move(first.steps.front());
        first.steps.pop_front();
        CallUnlocked(std::move(step));
        held_ -= size;
      } else if (first.state == Place::State::kEnded) {
        places_.pop_front();
      } else {
        break;
      }
    }
    running_steps_ = false;
  }

  template <typename Function, typename... Arguments>
  void CallUnlocked(Function function, Arguments&... arguments)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    mutex_.Unlock();
    if (absl::Status status = function(arguments...); !status.ok()) stop_.Cancel(std::move(status));
    function = nullptr;
    mutex_.Lock();
  }

  friend class OrderedTask;

  const size_t threads_;
  Cancellation& stop_;

  absl::Mutex mutex_;
  std::list<Place> places_ ABSL_GUARDED_BY(mutex_);
  std::vector<std::thread> helpers_ ABSL_GUARDED_BY(mutex_);
  size_t waiting_ ABSL_GUARDED_BY(mutex_) = 0;  // Tasks.
  size_t working_ ABSL_GUARDED_BY(mutex_) = 0;  // Threads.
  uint64_t held_ ABSL_GUARDED_BY(mutex_) = 0;
  bool running_steps_ ABSL_GUARDED_BY(mutex_) = false;
  bool stopped_ ABSL_GUARDED_BY(mutex_) = false;

  const Cancellation::Subscription on_stop_;
};

absl::Status OrderedTask::Run(size_t threads, Cancellation& stop, Body first) {
  Row(threads, stop).Run(std::move(first));
  return stop.status();
}

void OrderedTask::Then(Body next) { row_.Add(place_, std::move(next), /*held_back=*/false); }

void OrderedTask::Afterwards(Body next) {
  held_back_.push_back(row_.Add(place_, std::move(next), /*held_back=*/true));
}

absl::Status OrderedTask::Share(Body part) {
  return row_.HandOver(place_, part) ? row_.stop_.status() : part(*this);
}

absl::Status OrderedTask::InOrder(uint64_t size, Step step) {
  row_.AddStep(place_, size + kStepOverhead, std::move(step));
  return row_.stop_.status();
}

}  // namespace mpcmatch
