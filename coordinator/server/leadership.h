#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include <absl/synchronization/mutex.h>

#include "common/daemon/gate.h"
#include "coordinator/catalog/election.h"
#include "coordinator/server/term.h"

namespace mpcmatch {

// Begins a term whenever this coordinator wins the election, and ends it with its lease. Calls
// reach the term only through this. Thread-safe.
class Leadership {
 public:
  // Gives a new connection to the catalog's database, with a timeout for its statements.
  using Connector = std::function<absl::StatusOr<std::unique_ptr<Database>>(absl::Duration)>;

  // What a handler is given.
  struct Call {
    Term& term;
    const Caller& caller;
    Cancellation& cancellation;  // Also comes when the term ends.
  };
  using Handler = std::function<absl::Status(const Call&)>;

  // The references must outlive this.
  Leadership(Gate& gate, const Dialer& dialer, Connector connect, Term::Options options)
      : gate_(gate), dialer_(dialer), connect_(std::move(connect)), options_(std::move(options)) {}
  ~Leadership();

  // If the catalog is this coordinator's alone, it leads when this returns. Else it stands for
  // election in the background. Call it once, before any call is served.
  absl::Status Start(std::string name);

  // These two check the token as those of Gate do, and are UNAVAILABLE on a standby.
  grpc::Status Serve(grpc::ServerContext* context, const Handler& handler);
  grpc::Status ServeCaller(grpc::ServerContext* context, const Handler& handler);

  // UNAVAILABLE, with the reason, unless this coordinator leads.
  absl::StatusOr<std::shared_ptr<Term>> CurrentTerm() const;

  const std::string& name() const { return name_; }
  // Whether there can be standbys.
  bool shared() const { return shared_; }
  // Comes if the catalog is one that this coordinator will never be able to use.
  const Cancellation& failure() const { return failure_; }

 private:
  absl::Status ServeInTerm(const Caller& caller, Cancellation& cancellation,
                           const Handler& handler) const;
  // Makes the term that of the current lease.
  absl::Status FollowElection();
  void NoteTrouble(const absl::Status& status);

  Gate& gate_;
  const Dialer& dialer_;
  const Connector connect_;
  const Term::Options options_;
  std::string name_;
  bool shared_ = false;
  Cancellation failure_;
  std::optional<Election> election_;
  mutable absl::Mutex mutex_;
  std::shared_ptr<Term> term_ ABSL_GUARDED_BY(mutex_);
  // Apart, so that the lease is renewed while a large catalog is being read.
  std::optional<Periodic> campaigner_;
  std::optional<Periodic> follower_;
};

}  // namespace mpcmatch
