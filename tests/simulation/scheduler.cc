#include "tests/simulation/scheduler.h"

#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#include <cstdio>
#include <deque>
#include <map>
#include <random>
#include <unordered_map>
#include <utility>

namespace mpcmatch::sim {

struct Fiber {
  Process* process = nullptr;
  std::function<void()> body;
  uint64_t id = 0;
  bool done = false;
  ucontext_t* context = nullptr;  // At the top of its stack.
};

namespace {

constexpr size_t kStackSize = 1 << 20;
// So that a fiber which polls lets the time pass.
constexpr absl::Duration kTimeOfATurn = absl::Microseconds(5);

using Timers = std::multimap<absl::Duration, std::function<void()>>;

struct Waiter {
  Fiber* fiber;
  const std::function<bool()>& condition;
  bool woken = false;
};

struct Scheduler {
  std::mt19937_64 random;
  absl::Duration now;
  uint64_t trace = 0;
  std::deque<Process> processes;
  std::deque<Fiber> fibers;
  std::vector<Fiber*> ready;
  Fiber* current = nullptr;
  ucontext_t context{};
  Timers timers;
  std::unordered_map<const void*, std::vector<Waiter*>> waiters;  // By key.
  std::vector<ucontext_t*> free_stacks;
};

// Never destroyed, since the destructors of static objects use locks.
Scheduler& TheScheduler() {
  static auto* const scheduler = new Scheduler;
  return *scheduler;
}

ucontext_t* TakeStack() {
  std::vector<ucontext_t*>& free = TheScheduler().free_stacks;
  if (free.empty()) {
    void* stack = mmap(nullptr, kStackSize + sizeof(ucontext_t), PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0);
    if (stack == MAP_FAILED) Fail("no memory for another fiber");
    mprotect(stack, getpagesize(), PROT_NONE);
    return reinterpret_cast<ucontext_t*>(static_cast<char*>(stack) + kStackSize);
  }
  ucontext_t* context = free.back();
  free.pop_back();
  return context;
}

void RunCurrentFiber() {
  Fiber& fiber = *TheScheduler().current;
  std::exchange(fiber.body, nullptr)();
  fiber.done = true;
  Notify(&fiber);
}

void Wake(Waiter& waiter) {
  if (!std::exchange(waiter.woken, true)) TheScheduler().ready.push_back(waiter.fiber);
}

void GiveTurn(Fiber& fiber) {
  Scheduler& scheduler = TheScheduler();
  if (!fiber.process->alive) return;
  if (fiber.process->frozen) return fiber.process->ready_when_thawed.push_back(&fiber);
  scheduler.now += kTimeOfATurn;
  scheduler.trace = (scheduler.trace ^ fiber.id) * 0x100000001b3 + absl::ToInt64Microseconds(Now());
  scheduler.current = &fiber;
  swapcontext(&scheduler.context, fiber.context);
  scheduler.current = nullptr;
  if (fiber.done) scheduler.free_stacks.push_back(fiber.context);
}

}  // namespace

void Seed(uint64_t seed) { TheScheduler().random.seed(seed); }
uint64_t Random() { return TheScheduler().random(); }
absl::Duration Now() { return TheScheduler().now; }
uint64_t Trace() { return TheScheduler().trace; }

Fiber* CurrentFiber() { return TheScheduler().current; }

Process* CurrentProcess() {
  const Fiber* fiber = TheScheduler().current;
  return fiber == nullptr ? nullptr : fiber->process;
}

Process& NewProcess(const std::string& host) {
  return TheScheduler().processes.emplace_back(Process{.host = host});
}

Fiber* Spawn(Process& process, std::function<void()> body) {
  Scheduler& scheduler = TheScheduler();
  Fiber& fiber = scheduler.fibers.emplace_back(
      Fiber{&process, std::move(body), scheduler.fibers.size(), false, TakeStack()});
  getcontext(fiber.context);
  fiber.context->uc_stack = {.ss_sp = reinterpret_cast<char*>(fiber.context) - kStackSize,
                             .ss_size = kStackSize};
  fiber.context->uc_link = &scheduler.context;
  makecontext(fiber.context, RunCurrentFiber, 0);
  scheduler.ready.push_back(&fiber);
  return &fiber;
}

void Join(Fiber* fiber) {
  WaitUntil(fiber, [fiber] { return fiber->done; });
}

void Thaw(Process& process) {
  process.frozen = false;
  for (Fiber* fiber : std::exchange(process.ready_when_thawed, {})) {
    TheScheduler().ready.push_back(fiber);
  }
}

void After(absl::Duration delay, std::function<void()> action) {
  TheScheduler().timers.emplace(Now() + delay, std::move(action));
}

bool WaitUntil(const void* key, const std::function<bool()>& condition, absl::Duration timeout) {
  Scheduler& scheduler = TheScheduler();
  const absl::Duration deadline = Now() + timeout;
  // Another fiber may run between the wake and the turn, and make the condition false again.
  while (!condition()) {
    if (Now() >= deadline) return false;
    if (scheduler.current == nullptr) Fail("something waits outside of a fiber");
    Waiter waiter{scheduler.current, condition};
    bool rang = false;
    const auto timer = scheduler.timers.emplace(deadline, [&] {
      rang = true;
      Wake(waiter);
    });
    scheduler.waiters[key].push_back(&waiter);
    swapcontext(waiter.fiber->context, &scheduler.context);
    if (!rang) scheduler.timers.erase(timer);
    std::erase(scheduler.waiters[key], &waiter);
    if (scheduler.waiters[key].empty()) scheduler.waiters.erase(key);
  }
  return true;
}

void Notify(const void* key) {
  const auto found = TheScheduler().waiters.find(key);
  if (found == TheScheduler().waiters.end()) return;
  for (Waiter* waiter : found->second) {
    if (!waiter->woken && waiter->fiber->process->alive && waiter->condition()) Wake(*waiter);
  }
}

void Sleep(absl::Duration time) {
  WaitUntil(
      &time, [] { return false; }, time);
}

void Run(std::function<void()> main) {
  Scheduler& scheduler = TheScheduler();
  const Fiber* first = Spawn(NewProcess("test"), std::move(main));
  while (!first->done) {
    const auto timer = scheduler.timers.begin();
    if (scheduler.ready.empty()) {
      if (timer->first == absl::InfiniteDuration()) Fail("every fiber waits for another");
      scheduler.now = std::max(scheduler.now, timer->first);
    }
    if (timer != scheduler.timers.end() && timer->first <= scheduler.now) {
      scheduler.timers.extract(timer).mapped()();
      continue;
    }
    std::swap(RandomOf(scheduler.ready), scheduler.ready.back());
    Fiber* fiber = scheduler.ready.back();
    scheduler.ready.pop_back();
    GiveTurn(*fiber);
  }
}

void Fail(const std::string& what) {
  std::printf("FAILED at %.3f s: %s\n", absl::ToDoubleSeconds(Now()), what.c_str());
  std::fflush(stdout);
  _exit(1);
}

}  // namespace mpcmatch::sim
