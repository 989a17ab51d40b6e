#include <cstdlib>

#include "common/base/memory_budget.h"
#include "common/base/thread_pool.h"
#include "worker/server/worker_daemon.h"

int main(int argc, char** argv) {
  const char* coordinator = std::getenv("MPC_COORDINATOR");
  mpcmatch::WorkerFlags flags{.common = {.listen = "127.0.0.1:0"},
                              .coordinator = coordinator != nullptr && *coordinator != '\0'
                                                 ? coordinator
                                                 : "127.0.0.1:7070",
                              .threads = static_cast<uint32_t>(mpcmatch::AvailableThreads()),
                              .memory_limit = mpcmatch::DefaultMemoryLimit()};
  const mpcmatch::DaemonProgram program{
      .name = "mpc-worker",
      .summary = "Holds blocks of text for an mpcmatch cluster, and searches them.",
      .examples =
          "  mpc-worker --data-dir ./w1\n"
          "  mpc-worker --coordinator head:7070 --listen 0.0.0.0:7071 --data-dir /srv/mpc \\\n"
          "      --token-file /etc/mpcmatch/token --memory-limit 16GiB",
      .flags = {
          {"--coordinator", "HOST:PORT", "One, or several with commas; or set MPC_COORDINATOR",
           &flags.coordinator},
          {"--advertise", "HOST:PORT", "Where others reach this worker, if not at --listen",
           &flags.advertise},
          {"--threads", "N", "Threads for a search; by default one for each processor",
           &flags.threads},
          {"--memory-limit", "SIZE", "Working memory for all jobs; by default half of the host's",
           &flags.memory_limit},
      }};
  return mpcmatch::DaemonMain(argc, argv, program, flags.common,
                              [&] { return mpcmatch::RunWorker(flags); });
}
