#pragma once

#include <list>
#include <memory>
#include <optional>
#include <string>

#include <absl/synchronization/mutex.h>
#include <grpcpp/channel.h>
#include <grpcpp/completion_queue.h>
#include <grpcpp/security/credentials.h>

#include "common/base/periodic.h"

namespace mpcmatch {

// Makes channels that have a pulse (pulse.h) while they have streaming calls. Thread-safe.
class PulseCaller : public std::enable_shared_from_this<PulseCaller> {
 public:
  PulseCaller();
  ~PulseCaller();

  // The channel may outlive this object, and then has no pulse.
  std::shared_ptr<grpc::Channel> CreateChannel(
      const std::string& target, const std::shared_ptr<grpc::ChannelCredentials>& credentials,
      const grpc::ChannelArguments& arguments);

 private:
  struct Usage;
  class CallCounter;
  class CounterFactory;
  class Pulse;

  void EnsurePulse(const std::shared_ptr<Usage>& usage);
  void Tick();

  grpc::CompletionQueue queue_;
  absl::Mutex mutex_;
  std::list<Pulse> pulses_ ABSL_GUARDED_BY(mutex_);
  std::optional<Periodic> ticker_;  // From the first pulse on.
};

}  // namespace mpcmatch
