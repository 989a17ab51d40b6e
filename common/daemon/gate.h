#pragma once

#include <array>
#include <functional>
#include <map>
#include <string>

#include <absl/synchronization/mutex.h>
#include <grpcpp/server_context.h>

#include "common/base/periodic.h"

namespace mpcmatch {

// The way into every handler of a daemon: it checks the token, and turns a caller that has gone
// away into a Cancellation. Thread-safe.
class Gate {
 public:
  using Handler = std::function<absl::Status(Cancellation&)>;

  // An empty `token` admits everybody.
  explicit Gate(const std::string& token);

  grpc::Status Serve(grpc::ServerContext* context, const Handler& handler);
  // For a call that is admitted by something other than the token, which `handler` checks.
  grpc::Status ServeWithoutToken(grpc::ServerContext* context, const Handler& handler);

  // Cancels every call with `reason`.
  void CancelAll(const absl::Status& reason);

 private:
  using Digest = std::array<unsigned char, 32>;

  struct Call {
    Cancellation cancellation;
    int checks_since_cancelled = 0;
  };

  static Digest DigestOf(std::string_view text);
  absl::Status CheckToken(const grpc::ServerContext& context) const;
  void CheckCalls();

  const bool open_;
  const Digest digest_;
  absl::Mutex mutex_;
  std::map<grpc::ServerContext*, Call> calls_ ABSL_GUARDED_BY(mutex_);
  Periodic watcher_;
};

}  // namespace mpcmatch
