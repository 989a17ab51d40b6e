#include "common/rpc/pulse_caller.h"

#include <atomic>
#include <utility>
#include <vector>

#include <grpcpp/create_channel.h>
#include <grpcpp/support/client_interceptor.h>

#include "common/rpc/pulse.h"
#include "mpcmatch/pulse/pulse.grpc.pb.h"

namespace mpcmatch {

// What is known of one channel.
struct PulseCaller::Usage {
  std::weak_ptr<grpc::Channel> channel;
  std::atomic<int> streaming_calls = 0;
  bool has_pulse = false;  // Guarded by the PulseCaller's mutex.
};

// Lives as long as one streaming call.
class PulseCaller::CallCounter final : public grpc::experimental::Interceptor {
 public:
  explicit CallCounter(std::shared_ptr<Usage> usage) : usage_(std::move(usage)) {
    ++usage_->streaming_calls;
  }
  ~CallCounter() override { --usage_->streaming_calls; }

  void Intercept(grpc::experimental::InterceptorBatchMethods* batch) override { batch->Proceed(); }

 private:
  const std::shared_ptr<Usage> usage_;
};

class PulseCaller::CounterFactory final
    : public grpc::experimental::ClientInterceptorFactoryInterface {
 public:
  CounterFactory(std::weak_ptr<PulseCaller> caller, std::shared_ptr<Usage> usage)
      : caller_(std::move(caller)), usage_(std::move(usage)) {}

  // The pulse starts before the call does, or it too would wait behind the call's data.
  grpc::experimental::Interceptor* CreateClientInterceptor(
      grpc::experimental::ClientRpcInfo* call) override {
    if (call->type() == grpc::experimental::ClientRpcInfo::Type::UNARY ||
        std::string_view(call->method()).substr(1).starts_with(pulse::Pulse::service_full_name())) {
      return nullptr;
    }
    auto counter = std::make_unique<CallCounter>(usage_);
    if (const std::shared_ptr<PulseCaller> caller = caller_.lock()) caller->EnsurePulse(usage_);
    return counter.release();
  }

 private:
  const std::weak_ptr<PulseCaller> caller_;
  const std::shared_ptr<Usage> usage_;
};

class PulseCaller::Pulse final : public PulseEnd {
 public:
  Pulse(std::shared_ptr<Usage> usage, const std::shared_ptr<grpc::Channel>& channel,
        grpc::CompletionQueue& queue)
      : usage_(std::move(usage)),
        stream_(pulse::Pulse::Stub(channel).PrepareAsyncKeep(&context_, &queue)) {
    usage_->has_pulse = true;
    stream_->StartCall(Open(*stream_));
  }

  // Null once it has been stopped.
  const std::shared_ptr<Usage>& usage() const { return usage_; }

  void Stop() {
    if (usage_ == nullptr) return;
    std::exchange(usage_, nullptr)->has_pulse = false;
    context_.TryCancel();
  }

 private:
  std::shared_ptr<Usage> usage_;
  grpc::ClientContext context_;
  const std::unique_ptr<grpc::ClientAsyncReaderWriter<pulse::Beat, pulse::Beat>> stream_;
};

PulseCaller::PulseCaller() = default;

PulseCaller::~PulseCaller() {
  ticker_.reset();
  for (Pulse& pulse : pulses_) pulse.Stop();
  queue_.Shutdown();
  void* tag = nullptr;
  for (bool ok = false; queue_.Next(&tag, &ok);) continue;
}

std::shared_ptr<grpc::Channel> PulseCaller::CreateChannel(
    const std::string& target, const std::shared_ptr<grpc::ChannelCredentials>& credentials,
    const grpc::ChannelArguments& arguments) {
  const auto usage = std::make_shared<Usage>();
  std::vector<std::unique_ptr<grpc::experimental::ClientInterceptorFactoryInterface>> factories;
  factories.push_back(std::make_unique<CounterFactory>(weak_from_this(), usage));
  std::shared_ptr<grpc::Channel> channel = grpc::experimental::CreateCustomChannelWithInterceptors(
      target, credentials, arguments, std::move(factories));
  usage->channel = channel;
  return channel;
}

void PulseCaller::EnsurePulse(const std::shared_ptr<Usage>& usage) {
  const absl::MutexLock lock(&mutex_);
  if (usage->has_pulse) return;
  const std::shared_ptr<grpc::Channel> channel = usage->channel.lock();
  if (channel == nullptr) return;
  pulses_.emplace_back(usage, channel, queue_);
  if (ticker_) return;
  // Most commands are over before a beat is due, so the first one waits.
  ticker_.emplace(absl::ZeroDuration(), [this](Cancellation& stop) {
    if (stop.Sleep(kBeatInterval)) Tick();
  });
}

void PulseCaller::Tick() {
  // gRPC reads a socket only while some thread waits for it. This wait lets it hear the peer's
  // beats while a client's own thread is busy with its input or output.
  std::vector<std::pair<void*, bool>> events;
  const auto deadline = gpr_time_from_millis(1, GPR_TIMESPAN);
  for (std::pair<void*, bool> event; queue_.AsyncNext(&event.first, &event.second, deadline) ==
                                     grpc::CompletionQueue::GOT_EVENT;) {
    events.push_back(event);
  }

  std::vector<std::shared_ptr<Usage>> broken_off;
  {
    const absl::MutexLock lock(&mutex_);
    for (const auto& [tag, ok] : events) PulseEnd::Complete(tag, ok);
    for (Pulse& pulse : pulses_) {
      if (pulse.usage() == nullptr) continue;
      if (pulse.usage()->streaming_calls == 0) {
        pulse.Stop();
      } else if (pulse.over()) {
        broken_off.push_back(pulse.usage());
        pulse.Stop();
      } else {
        pulse.Beat();
      }
    }
    pulses_.remove_if([](const Pulse& pulse) { return pulse.over(); });
  }
  // The channel may have a new connection by now.
  for (const std::shared_ptr<Usage>& usage : broken_off) EnsurePulse(usage);
}

}  // namespace mpcmatch
