// The simulated cluster: a database, coordinators and workers, each on a host of its own.
#pragma once

#include <deque>
#include <functional>
#include <string>

#include "tests/simulation/database_server.h"

namespace mpcmatch::sim {

inline constexpr char kClusterToken[] = "simulated";

// Runs one daemon, and starts it again whenever it has ended.
class Host {
 public:
  enum class Role { kDatabase, kCoordinator, kWorker };
  // Serves until `await_stop` returns, or fails to start.
  using Daemon = std::function<absl::Status(const std::function<void()>& await_stop)>;

  Host(std::string name, Role role, Daemon daemon);

  const std::string& name() const { return name_; }
  Role role() const { return role_; }
  Process& process() { return *process_; }

  // Ends the daemon at once, or as SIGTERM does. It stays down until Release.
  void Kill();
  void Stop();
  void Release();

 private:
  void Supervise();

  const std::string name_;
  const Role role_;
  const Daemon daemon_;
  Process* process_ = nullptr;
  bool stopping_ = false;
  int holds_ = 0;
};

class Hosts {
 public:
  // Starts them all.
  Hosts(int coordinators, int workers);

  std::deque<Host>& all() { return hosts_; }
  // Null for that of the clients.
  Host* Find(const std::string& name);
  DatabaseServer& database() { return database_; }
  // As for --coordinator.
  const std::string& address() const { return address_; }

 private:
  DatabaseServer database_;
  std::string address_;
  std::deque<Host> hosts_;
};

}  // namespace mpcmatch::sim
