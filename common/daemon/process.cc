#include "common/daemon/process.h"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>

#include <absl/synchronization/mutex.h>
#include <spdlog/cfg/env.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include "common/base/log.h"
#include "common/rpc/dialer.h"
#include "common/rpc/name_servers.h"

namespace mpcmatch {
namespace {

sigset_t AwaitedSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGHUP);
  return signals;
}

// As under nohup. A signal that is blocked arrives even so.
bool HangUpIsIgnored() {
  struct sigaction action {};
  sigaction(SIGHUP, nullptr, &action);
  return action.sa_handler == SIG_IGN;
}

void StartLog() {
  spdlog::set_default_logger(spdlog::stderr_logger_mt("mpcmatch"));
  spdlog::set_pattern("%Y-%m-%dT%H:%M:%S.%eZ %l %v", spdlog::pattern_time_type::utc);
  spdlog::cfg::load_env_levels();
  SetLogSink([](LogLevel level, std::string_view line) {
    constexpr spdlog::level::level_enum kLevels[] = {spdlog::level::debug, spdlog::level::info,
                                                     spdlog::level::warn};
    spdlog::default_logger_raw()->log(kLevels[static_cast<int>(level)],
                                      spdlog::string_view_t(line.data(), line.size()));
  });
  RouteGrpcLog();
}

}  // namespace

void PrepareDaemonProcess() {
  // Debian's Abseil otherwise enters every lock, gRPC's too, in one graph for the whole process.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  StartLog();
  ShortenNameServerWait();
  const sigset_t signals = AwaitedSignals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);  // A write past the file size limit then fails like any other.

  // A daemon holds a connection to each of its peers and clients.
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);

  // Messages are reused from the heap, while anything as large as a block goes back to the system
  // as soon as it is freed. Left to adapt, glibc keeps such buffers in each thread's arena.
  mallopt(M_MMAP_THRESHOLD, 2 * kMiB);
  mallopt(M_TRIM_THRESHOLD, 8 * kMiB);
}

absl::Status AwaitShutdown(const Cancellation& failure, const std::function<void()>& reload) {
  const sigset_t signals = AwaitedSignals();
  const timespec interval = absl::ToTimespec(absl::Seconds(1));
  while (!failure.cancelled()) {
    const int signal = sigtimedwait(&signals, nullptr, &interval);
    if (signal == SIGHUP && reload != nullptr) {
      reload();
    } else if (signal > 0 && !(signal == SIGHUP && HangUpIsIgnored())) {
      LogInfo("shutting down");
      break;
    }
    malloc_trim(0);  // Or a daemon would keep for good the memory of its busiest moment.
  }
  alarm(10);  // Ends the process if a thread is stuck on a dead disk.
  return failure.status();
}

}  // namespace mpcmatch
