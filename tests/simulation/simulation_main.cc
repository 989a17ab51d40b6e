// Runs the cluster under the faults of some seeds. docs/testing.md says what it checks.

#include <sys/wait.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>

#include <absl/strings/numbers.h>
#include <absl/strings/str_join.h>

#include "common/base/log.h"
#include "tests/simulation/workload.h"

namespace mpcmatch::sim {
namespace {

constexpr char kUsage[] =
    "Usage: cluster_simulation FIRST_SEED [SEEDS]\n"
    "Each seed is a run with 100 faults. Without SEEDS there is one, and its log is shown.\n";
constexpr int kFaultsInARun = 100;
// For repair, and for the scrubber to come round to every block.
constexpr absl::Duration kTimeToRecover = absl::Minutes(5);

void ShowLogLine(LogLevel /*level*/, std::string_view line) {
  const Process* process = CurrentProcess();
  std::printf("%10.4f %-8s %.*s\n", absl::ToDoubleSeconds(Now()),
              process == nullptr ? "" : process->host.c_str(), static_cast<int>(line.size()),
              line.data());
}

void AwaitRecovery(const std::function<std::string()>& complaint) {
  const absl::Duration deadline = Now() + kTimeToRecover;
  for (std::string what; !(what = complaint()).empty(); Sleep(absl::Seconds(2))) {
    if (Now() > deadline) Fail("the cluster does not recover: " + what);
  }
}

// It ends the process, since the daemons are still running.
[[noreturn]] void Simulate() {
  Spawn(*CurrentProcess(), WatchCalls);
  Hosts hosts(/*coordinators=*/2 + static_cast<int>(RandomBelow(2)),
              /*workers=*/3 + static_cast<int>(RandomBelow(2)));
  Auditor auditor(hosts);
  Faults faults(hosts, auditor);
  Workload workload(hosts.address(), faults);
  faults.Inflict(kFaultsInARun);
  workload.Stop();
  Sleep(absl::Seconds(15));  // For the last of the messages that were held up.
  AwaitRecovery([&] { return workload.Shortcoming(); });
  AwaitRecovery([&] { return auditor.Untidiness(); });

  const auto list = [](const auto& tally) {
    return absl::StrJoin(tally, ", ", [](std::string* out, const auto& entry) {
      *out += Cat(entry.second, " ", entry.first);
    });
  };
  std::printf("passed in %.0f s; trace %s; requests: %s; faults: %s\n",
              absl::ToDoubleSeconds(Now()), Cat(absl::Hex(Trace())).c_str(),
              list(workload.tally()).c_str(), list(faults.tally()).c_str());
  std::fflush(stdout);
  _exit(0);
}

// Each seed has a process and a folder of its own, so that none depends on those before it.
bool Passes(uint64_t seed) {
  std::string folder = std::filesystem::temp_directory_path() / "mpcmatch-simulation-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) Fail("cannot make " + folder);
  std::printf("seed %s: ", Cat(seed).c_str());
  std::fflush(stdout);
  const pid_t child = fork();
  if (child == 0) {
    std::filesystem::current_path(folder);
    Seed(seed);
    Run(Simulate);
  }
  int status = 0;
  const bool waited = waitpid(child, &status, 0) == child;
  std::filesystem::remove_all(folder);
  if (WIFSIGNALED(status)) std::printf("FAILED with signal %d\n", WTERMSIG(status));
  return waited && status == 0;
}

}  // namespace
}  // namespace mpcmatch::sim

int main(int argc, char** argv) {
  uint64_t first = 0;
  uint64_t seeds = 1;
  if (argc < 2 || argc > 3 || !absl::SimpleAtoi(argv[1], &first) ||
      (argc == 3 && !absl::SimpleAtoi(argv[2], &seeds))) {
    std::fputs(mpcmatch::sim::kUsage, stderr);
    return 2;
  }
  if (argc == 2) mpcmatch::SetLogSink(mpcmatch::sim::ShowLogLine);
  bool passed = true;
  for (uint64_t seed = first; seed < first + seeds; ++seed) passed &= mpcmatch::sim::Passes(seed);
  return passed ? 0 : 1;
}
