// Stands in for PostgreSQL: an SQLite database in memory, behind the simulated network. It runs the
// catalog's real statements. It is stricter than the real one, in that an open transaction keeps
// every other connection waiting.
#pragma once

#include <memory>
#include <string>

#include "coordinator/catalog/database.h"
#include "tests/simulation/network.h"

namespace mpcmatch::sim {

class DatabaseServer {
 public:
  static constexpr char kHost[] = "postgres";

  DatabaseServer();

  // For the server's process. What was committed outlives that.
  Listener Listen();

  // For a coordinator, as OpenPostgres.
  static std::unique_ptr<Database> Connect(absl::Duration timeout);

  // The committed rows, for the test's own checks. Null while a transaction is open.
  Database* Peek() { return in_transaction_ == nullptr ? database_.get() : nullptr; }

 private:
  absl::Status ServeConnection(Call& call);
  void RollBack();

  const std::unique_ptr<Database> database_;
  const Call* in_transaction_ = nullptr;
};

}  // namespace mpcmatch::sim
