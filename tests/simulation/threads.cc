// Threads, locks, clocks and random numbers, as the scheduler gives them. These definitions take
// the place of the libraries' at link time, so the code under test needs no change.

#include <pthread.h>
#include <unistd.h>

#include <ctime>

#include <absl/synchronization/mutex.h>
#include <absl/time/clock.h>

#include "tests/simulation/scheduler.h"

namespace sim = mpcmatch::sim;

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name, performance-no-int-to-ptr)
extern "C" {

int pthread_create(pthread_t* thread, const pthread_attr_t* /*attributes*/, void* (*body)(void*),
                   void* argument) noexcept {
  *thread =
      reinterpret_cast<pthread_t>(sim::Spawn(*sim::CurrentProcess(), [=] { body(argument); }));
  return 0;
}

int pthread_join(pthread_t thread, void** /*result*/) {
  sim::Join(reinterpret_cast<sim::Fiber*>(thread));
  return 0;
}

int clock_gettime(clockid_t clock, timespec* time) noexcept {
  constexpr absl::Duration kFirstDay = absl::Seconds(1'800'000'000);
  absl::Duration now = sim::Now();
  if (clock == CLOCK_REALTIME) now += kFirstDay;
  if (const sim::Process* process = sim::CurrentProcess()) {
    now += clock == CLOCK_REALTIME ? process->day_offset : -process->clock_lag;
  }
  *time = absl::ToTimespec(now);
  return 0;
}

int getentropy(void* bytes, size_t size) {
  for (size_t i = 0; i < size; ++i) static_cast<unsigned char*>(bytes)[i] = sim::Random();
  return 0;
}

}  // extern "C"
// NOLINTEND(readability-inconsistent-declaration-parameter-name, performance-no-int-to-ptr)

namespace absl {
ABSL_NAMESPACE_BEGIN
namespace {

constexpr intptr_t kHeldByWriter = -1;  // Otherwise the word counts the readers.

}  // namespace

// Abseil's own reads the processor's cycle counter.
Time Now() {
  timespec time{};
  clock_gettime(CLOCK_REALTIME, &time);
  return TimeFromTimespec(time);
}

Mutex::~Mutex() {
  if (mu_ != 0) sim::Fail("a mutex is destroyed while it is held");
}

void Mutex::Lock() {
  if (mu_ != 0) sim::WaitUntil(this, [this] { return mu_ == 0; });
  mu_ = kHeldByWriter;
}

void Mutex::Unlock() {
  mu_ = 0;
  sim::Notify(this);
}

void Mutex::ReaderLock() {
  if (mu_ == kHeldByWriter) sim::WaitUntil(this, [this] { return mu_ != kHeldByWriter; });
  ++mu_;
}

void Mutex::ReaderUnlock() {
  if (--mu_ == 0) sim::Notify(this);
}

bool Mutex::AwaitWithTimeout(const Condition& cond, Duration timeout) {
  if (cond.Eval()) return true;
  Unlock();
  sim::WaitUntil(
      this, [&] { return mu_ == 0 && cond.Eval(); }, timeout);
  Lock();
  return cond.Eval();
}

void Mutex::Await(const Condition& cond) { AwaitWithTimeout(cond, InfiniteDuration()); }

// The word counts the signals.
bool CondVar::WaitWithTimeout(Mutex* mu, Duration timeout) {
  const intptr_t signals = cv_;
  mu->Unlock();
  const bool signalled = sim::WaitUntil(
      this, [&] { return cv_ != signals; }, timeout);
  mu->Lock();
  return !signalled;
}

void CondVar::SignalAll() {
  ++cv_;
  sim::Notify(this);
}

// Abseil's own would take the count for a list of waiters.
CondVar::~CondVar() { cv_ = 0; }

ABSL_NAMESPACE_END
}  // namespace absl
