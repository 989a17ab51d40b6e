// Runs the threads of many simulated processes one at a time, on a simulated clock.
//
// A thread is a fiber that runs until it has to wait. The seed picks the next among those that can
// go on, and when none can, the clock jumps to the next timer. So a run depends on nothing but its
// seed, and waiting costs no real time. threads.cc puts std::thread, absl::Mutex and the clocks on
// top of this.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include <absl/time/time.h>

namespace mpcmatch::sim {

struct Fiber;

// One life of a program. It is never freed, and neither is what it held when it was killed.
struct Process {
  std::string host;
  absl::Duration day_offset;  // How wrong its time of day is.
  absl::Duration clock_lag;   // How long its steady clock has stood still.
  bool alive = true;
  bool frozen = false;
  std::vector<Fiber*> ready_when_thawed;
};

void Seed(uint64_t seed);
uint64_t Random();
inline uint64_t RandomBelow(uint64_t bound) { return Random() % bound; }
inline bool OneIn(uint64_t chances) { return RandomBelow(chances) == 0; }
inline absl::Duration RandomTime(absl::Duration least, absl::Duration most) {
  return least + (most - least) * static_cast<int64_t>(RandomBelow(1000)) / 1000;
}
template <typename Container>
auto& RandomOf(Container& choices) {
  return choices[RandomBelow(std::size(choices))];
}

// Since the run began.
absl::Duration Now();
// Both are null outside of any fiber, as in a timer.
Fiber* CurrentFiber();
Process* CurrentProcess();

Process& NewProcess(const std::string& host);
Fiber* Spawn(Process& process, std::function<void()> body);
void Join(Fiber* fiber);
// Its fibers never run again, and no destructor does.
inline void Kill(Process& process) { process.alive = false; }
inline void Freeze(Process& process) { process.frozen = true; }
void Thaw(Process& process);

// Calls `action` between two fibers. It must not wait.
void After(absl::Duration delay, std::function<void()> action);

// Waits for `condition`, which is looked at again at each Notify of `key`. False if the time is up.
bool WaitUntil(const void* key, const std::function<bool()>& condition,
               absl::Duration timeout = absl::InfiniteDuration());
void Notify(const void* key);
void Sleep(absl::Duration time);

// Runs fibers until `main` returns.
void Run(std::function<void()> main);

// A hash of which fiber ran when. Two runs that agree in it were the same.
uint64_t Trace();

// Ends the run as a failure.
[[noreturn]] void Fail(const std::string& what);

}  // namespace mpcmatch::sim
