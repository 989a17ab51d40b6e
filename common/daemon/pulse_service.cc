#include "common/daemon/pulse_service.h"

#include <map>

#include "common/base/clock.h"
#include "common/rpc/pulse.h"

namespace mpcmatch {

class PulseService::Pulse final : public PulseEnd {
 public:
  // Waits for the next caller.
  Pulse(pulse::Pulse::AsyncService& service, grpc::ServerCompletionQueue* queue) {
    service.RequestKeep(&context_, &stream_, queue, queue, Open(stream_));
  }

  void Cancel() { context_.TryCancel(); }

 private:
  grpc::ServerContext context_;
  grpc::ServerAsyncReaderWriter<pulse::Beat, pulse::Beat> stream_{&context_};
};

// A queue that claimed to be polled frequently would stop the other calls' threads from polling.
PulseService::PulseService(grpc::ServerBuilder& builder)
    : queue_(builder.AddCompletionQueue(/*is_frequently_polled=*/false)) {
  builder.RegisterService(&service_);
}

PulseService::~PulseService() {
  if (thread_.joinable()) thread_.join();
  queue_->Shutdown();
  void* tag = nullptr;
  for (bool ok = false; queue_->Next(&tag, &ok);) continue;
}

void PulseService::Start() { thread_ = std::thread(&PulseService::Run, this); }

void PulseService::Stop() { stop_.Set(queue_.get(), gpr_now(GPR_CLOCK_MONOTONIC), &stop_); }

void PulseService::Run() {
  auto awaited = std::make_unique<Pulse>(service_, queue_.get());  // Null after the shutdown.
  std::map<PulseEnd*, std::unique_ptr<Pulse>> open;
  bool stopping = false;
  absl::Duration next_beat = SteadyNow();
  while (awaited != nullptr || !open.empty()) {
    if (SteadyNow() >= next_beat) {
      for (const auto& [end, pulse] : open) pulse->Beat();
      next_beat = SteadyNow() + kBeatInterval;
    }
    void* tag = nullptr;
    bool ok = false;
    const gpr_timespec wait =
        gpr_time_from_micros(absl::ToInt64Microseconds(next_beat - SteadyNow()), GPR_TIMESPAN);
    if (queue_->AsyncNext(&tag, &ok, wait) != grpc::CompletionQueue::GOT_EVENT) continue;
    if (tag == &stop_) {
      stopping = true;
      for (const auto& [end, pulse] : open) pulse->Cancel();
      continue;
    }
    PulseEnd* const end = &PulseEnd::Complete(tag, ok);
    if (end == awaited.get()) {
      if (ok && stopping) awaited->Cancel();
      open[end] = std::move(awaited);
      awaited = ok ? std::make_unique<Pulse>(service_, queue_.get()) : nullptr;
    }
    if (end->over()) open.erase(end);
  }
}

}  // namespace mpcmatch
