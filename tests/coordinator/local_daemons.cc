#include "tests/coordinator/local_daemons.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <iostream>

#include <absl/time/clock.h>

namespace mpcmatch::test {
namespace {

void PollUntil(std::string_view what, const std::function<bool()>& condition) {
  const absl::Time deadline = absl::Now() + absl::Seconds(60);
  while (!condition()) {
    if (absl::Now() > deadline) {
      std::cerr << "gave up waiting for " << what << '\n';
      std::abort();
    }
    absl::SleepFor(absl::Milliseconds(20));
  }
}

}  // namespace

LocalDaemons::LocalDaemons() : folder_(std::filesystem::temp_directory_path() / "mpc-test-XXXXXX") {
  if (mkdtemp(folder_.data()) == nullptr) std::abort();
  unsetenv("MPC_TOKEN");
  const std::string address = Start("mpc-coordinator", {});
  for (int i = 0; i < 3; ++i) Start("mpc-worker", {"--coordinator", address});
  client_ = Client::Create({.address = address}).value();
  PollUntil("three workers", [&] {
    const auto status = client_->GetStatus();
    return status.ok() && std::ranges::count_if(status->workers(), &v1::Worker::up) == 3;
  });
}

LocalDaemons::~LocalDaemons() {
  for (const pid_t process : processes_) {
    kill(process, SIGKILL);
    waitpid(process, nullptr, 0);
  }
  std::filesystem::remove_all(folder_);
}

std::string LocalDaemons::Start(const std::string& program, std::vector<std::string> flags) {
  const std::string data = Cat(folder_, "/", processes_.size());
  flags.insert(flags.begin(),
               {Cat(MPC_BIN, "/", program), "--listen", "127.0.0.1:0", "--data-dir", data});
  std::vector<char*> argv(flags.size() + 1);
  std::ranges::transform(flags, argv.begin(), [](std::string& flag) { return flag.data(); });
  const File log = File::Open(data + ".log", O_WRONLY | O_CREAT).value();
  const pid_t process = fork();
  if (process == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(log.descriptor(), STDERR_FILENO);
    execv(argv[0], argv.data());
    _exit(127);
  }
  if (process < 0) std::abort();
  processes_.push_back(process);

  constexpr std::string_view kSign = "listening on ";
  std::string text;
  PollUntil(program, [&] {
    text = ReadFile(log.path()).value();
    return text.find(kSign) != std::string::npos && text.ends_with('\n');
  });
  const size_t begin = text.find(kSign) + kSign.size();
  return text.substr(begin, text.find('\n', begin) - begin);
}

}  // namespace mpcmatch::test
