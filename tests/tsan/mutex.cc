// Abseil's locks in a form that ThreadSanitizer can see. Debian builds the real ones without it, so
// every access that they guard would be reported as a race. These take their place at link time.

#include <atomic>
#include <cstdlib>
#include <thread>

#include <absl/synchronization/mutex.h>
#include <absl/time/clock.h>

namespace absl {
ABSL_NAMESPACE_BEGIN
namespace {

constexpr intptr_t kHeldByWriter = -1;  // Otherwise the word counts the readers.

void PauseWithout(Mutex& mutex) {
  mutex.Unlock();
  SleepFor(Microseconds(100));
  mutex.Lock();
}

}  // namespace

Mutex::~Mutex() {
  if (mu_ != 0) std::abort();
}

void Mutex::Lock() {
  for (intptr_t free = 0; !mu_.compare_exchange_weak(free, kHeldByWriter); free = 0) {
    std::this_thread::yield();
  }
}

void Mutex::Unlock() { mu_ = 0; }

void Mutex::ReaderLock() {
  for (intptr_t seen = mu_; seen == kHeldByWriter || !mu_.compare_exchange_weak(seen, seen + 1);
       seen = mu_) {
    std::this_thread::yield();
  }
}

void Mutex::ReaderUnlock() { --mu_; }

bool Mutex::AwaitWithTimeout(const Condition& cond, Duration timeout) {
  for (const Time deadline = Now() + timeout; !cond.Eval(); PauseWithout(*this)) {
    if (Now() > deadline) return false;
  }
  return true;
}

void Mutex::Await(const Condition& cond) { AwaitWithTimeout(cond, InfiniteDuration()); }

void Mutex::LockWhen(const Condition& cond) {
  Lock();
  Await(cond);
}

// A waiter may wake early, so there is no need to signal.
bool CondVar::WaitWithTimeout(Mutex* mu, Duration /*timeout*/) {
  PauseWithout(*mu);
  return false;
}

void CondVar::SignalAll() {}

ABSL_NAMESPACE_END
}  // namespace absl
