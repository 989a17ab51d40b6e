#include "mpcctl/commands/signals.h"

#include <fcntl.h>
#include <sys/time.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <new>
#include <string_view>
#include <tuple>

#include <absl/synchronization/mutex.h>

#include "common/rpc/name_servers.h"
#include "mpcctl/commands/commands.h"
#include "mpcctl/output/progress.h"

namespace mpcmatch {
namespace {

// Safe in a signal handler.
[[noreturn]] void ExitWithLine(std::string_view line) {
  // Several threads can fault at once. One speaks, and its exit takes the others along.
  static std::atomic<bool> exiting = false;
  while (exiting.exchange(true)) pause();
  EraseProgressBar();
  std::ignore = write(STDERR_FILENO, line.data(), line.size());
  _exit(static_cast<int>(ExitStatus::kError));
}

// Dying of the signal itself tells a shell to stop its loop or script too.
void DieOfSignal(int number) {
  EraseProgressBar();
  std::ignore = std::raise(number);
  _exit(128 + number);  // The first process of a container is immune to its own signals.
}

void OnSignal(int number, void (*handler)(int), int flags = 0) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = flags;
  sigaction(number, &action, nullptr);
}

// Otherwise the next file or socket would take a closed stream's number, and get its output.
void PlugClosedStreams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

}  // namespace

void PrepareProcess() {
  // Debian's Abseil otherwise enters every lock, gRPC's too, in one graph for the whole process.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  PlugClosedStreams();
  ShortenNameServerWait();
  OnSignal(SIGPIPE, SIG_IGN);
  OnSignal(SIGXFSZ, SIG_IGN);
  OnSignal(SIGINT, DieOfSignal, SA_RESETHAND | SA_NODEFER);
  OnSignal(SIGTERM, DieOfSignal, SA_RESETHAND | SA_NODEFER);
  OnSignal(SIGBUS, [](int) {
    ExitWithLine(
        "mpcctl: an input file shrank or became unreadable while it was in use; try again, or "
        "pipe it in\n");
  });
  std::set_new_handler(
      [] { ExitWithLine("mpcctl: out of memory; free some, or use a cluster\n"); });
}

void ExitAfter(std::chrono::milliseconds timeout) {
  OnSignal(SIGALRM, [](int) {
    ExitWithLine("mpcctl: timed out before the work was done; give it a longer --timeout\n");
  });
  const itimerval timer = {
      .it_value = {.tv_sec = timeout.count() / 1000, .tv_usec = timeout.count() % 1000 * 1000}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

}  // namespace mpcmatch
