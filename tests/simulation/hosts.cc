#include "tests/simulation/hosts.h"

#include <algorithm>

#include "common/base/log.h"
#include "common/rpc/coordinator_list.h"
#include "coordinator/server/coordinator.h"
#include "worker/server/worker.h"

namespace mpcmatch::sim {
namespace {

template <typename... Services>
void ServeUntilStopped(Gate& gate, const std::function<void()>& await_stop, Services&... services) {
  std::map<std::string, Call::Handler> methods;
  (services.AddMethods(methods), ...);
  const Listener listener(std::move(methods));
  await_stop();
  gate.CancelAll(absl::UnavailableError("the server is shutting down"));
}

absl::Status RunSimulatedCoordinator(const std::function<void()>& await_stop) {
  // Repair starts soon, so that blocks are on the move for much of the time.
  Coordinator coordinator({.token = kClusterToken}, DatabaseServer::Connect,
                          {.limits = {8, 32}, .repair_after = absl::Seconds(2)});
  MPC_RETURN_IF_ERROR(coordinator.leadership.Start(CurrentProcess()->host));
  ServeUntilStopped(coordinator.gate, await_stop, coordinator.api, coordinator.leases,
                    coordinator.membership);
  return absl::OkStatus();
}

absl::Status RunSimulatedWorker(const std::string& coordinators,
                                const std::function<void()>& await_stop) {
  const std::string& host = CurrentProcess()->host;
  MPC_ASSIGN_OR_RETURN(const auto worker,
                       Worker::Open({.token = kClusterToken},
                                    {.data_dir = host,
                                     .coordinators = ParseCoordinatorList(coordinators).value(),
                                     .threads = 1,
                                     .memory_limit = kGiB}));
  const auto join = [&] {
    const Worker::Membership membership = worker->Join(host + ":7071");
    await_stop();
  };
  ServeUntilStopped(worker->gate(), join, worker->service(), worker->blocks_service());
  return absl::OkStatus();
}

}  // namespace

Host::Host(std::string name, Role role, Daemon daemon)
    : name_(std::move(name)), role_(role), daemon_(std::move(daemon)) {
  Spawn(*CurrentProcess(), [this] { Supervise(); });
}

void Host::Supervise() {
  while (true) {
    process_ = &NewProcess(name_);
    process_->day_offset = RandomTime(absl::Minutes(-5), absl::Minutes(5));
    stopping_ = false;
    Spawn(*process_, [this] {
      const absl::Status end = daemon_([this] { WaitUntil(this, [this] { return stopping_; }); });
      LogInfo("ended: ", end.ToString());
      sim::Kill(*CurrentProcess());
      Notify(this);
    });
    WaitUntil(this, [this] { return !process_->alive; });
    Sleep(absl::Milliseconds(200));
    WaitUntil(this, [this] { return holds_ == 0; });
  }
}

void Host::Kill() {
  ++holds_;
  sim::Kill(*process_);
  Notify(this);
}

void Host::Stop() {
  ++holds_;
  stopping_ = true;
  Notify(this);
}

void Host::Release() {
  --holds_;
  Notify(this);
}

Hosts::Hosts(int coordinators, int workers) {
  hosts_.emplace_back(DatabaseServer::kHost, Host::Role::kDatabase, [this](const auto& await_stop) {
    const Listener listener = database_.Listen();
    await_stop();
    return absl::OkStatus();
  });
  for (int i = 1; i <= coordinators; ++i) {
    hosts_.emplace_back(Cat("c", i), Host::Role::kCoordinator, RunSimulatedCoordinator);
    address_ += Cat(i > 1 ? "," : "", "c", i, ":7070");
  }
  for (int i = 1; i <= workers; ++i) {
    hosts_.emplace_back(Cat("host", i), Host::Role::kWorker,
                        std::bind_front(RunSimulatedWorker, address_));
  }
}

Host* Hosts::Find(const std::string& name) {
  const auto host = std::ranges::find(hosts_, name, &Host::name);
  return host == hosts_.end() ? nullptr : &*host;
}

}  // namespace mpcmatch::sim
