#pragma once

#include <memory>
#include <thread>

#include <grpcpp/alarm.h>
#include <grpcpp/server_builder.h>

#include "mpcmatch/pulse/pulse.grpc.pb.h"

namespace mpcmatch {

// Serves the pulses (common/rpc/pulse.h) of all callers. They need no token, so they share one
// thread and take none from the other calls.
class PulseService {
 public:
  explicit PulseService(grpc::ServerBuilder& builder);
  // REQUIRES: the server has been shut down, or never started.
  ~PulseService();

  // REQUIRES: the server has started.
  void Start();
  // Ends the pulses, for which the server's shutdown would otherwise wait.
  void Stop();

 private:
  class Pulse;

  void Run();

  pulse::Pulse::AsyncService service_;
  const std::unique_ptr<grpc::ServerCompletionQueue> queue_;
  grpc::Alarm stop_;
  std::thread thread_;
};

}  // namespace mpcmatch
