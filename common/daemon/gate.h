#pragma once

#include <functional>
#include <list>
#include <optional>
#include <string>

#include <absl/synchronization/mutex.h>
#include <grpcpp/server_context.h>

#include "common/base/periodic.h"
#include "common/rpc/access_list.h"

namespace mpcmatch {

// The way into every handler of a daemon: it checks the token, and turns a caller that has gone
// away into a Cancellation. Thread-safe.
class Gate {
 public:
  using Handler = std::function<absl::Status(Cancellation&)>;
  using CallerHandler = std::function<absl::Status(const Caller&, Cancellation&)>;

  // `token` is the cluster's own. An empty one admits everybody.
  explicit Gate(const std::string& token);

  // For a call that needs the cluster's own token.
  grpc::Status Serve(grpc::ServerContext* context, const Handler& handler);
  // For one that may also have a token of the access list. `handler` checks the caller's rights.
  grpc::Status ServeCaller(grpc::ServerContext* context, const CallerHandler& handler);
  // For one that is admitted by something other than a token, which `handler` checks.
  grpc::Status ServeWithoutToken(grpc::ServerContext* context, const Handler& handler);

  // Also cancels the calls of every token that has lost a right.
  void SetAccessList(AccessList list);

  // Cancels every call with `reason`, and refuses later ones.
  void CancelAll(const absl::Status& reason);

 private:
  struct Call {
    grpc::ServerContext* context = nullptr;
    Cancellation cancellation;
    int checks_since_cancelled = 0;
    std::string token_hash;  // Empty unless the access list admitted it.
  };

  grpc::Status Track(grpc::ServerContext* context, const std::function<absl::Status(Call&)>& serve);
  absl::StatusOr<Caller> Identify(Call& call);
  void CheckCalls();

  const std::string token_hash_;  // Empty if there is no token.
  absl::Mutex mutex_;
  AccessList access_list_ ABSL_GUARDED_BY(mutex_);
  std::list<Call> calls_ ABSL_GUARDED_BY(mutex_);
  absl::Status closed_ ABSL_GUARDED_BY(mutex_);
  Periodic watcher_;
};

// The value that a call has for a key of its metadata.
std::optional<std::string> MetadataOf(const grpc::ServerContext& context, const char* key);

}  // namespace mpcmatch
