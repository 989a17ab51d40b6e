#include "mpcctl/arguments/prepared_load.h"
#include "mpcctl/output/reports.h"
#include "python/native/work.h"

namespace mpcmatch::python {
namespace {

// Passes a text on to a load until the call is stopped.
class LoadSink final : public StreamSink {
 public:
  LoadSink(TextSink& sink, Call& call)
      : sink_(sink),
        call_(call),
        on_stop_(call.cancellation(), [this] { stop_.Cancel(call_.cancellation().status()); }) {}

  absl::Status StartSection(std::string_view name) override {
    return sink_.StartSection(call_.text().Rename(name));
  }
  absl::Status Append(std::string_view bytes) override {
    MPC_RETURN_IF_ERROR(stop_.status());
    return sink_.Append(bytes);
  }
  // In slices, so that the load of one huge file can be stopped.
  absl::Status AppendMapped(const std::shared_ptr<const Mapping>& mapping,
                            std::string_view bytes) override {
    if (mapping != nullptr) mapping->ReadZerosOnFault();
    return StreamSink::AppendMapped(mapping, bytes);
  }
  absl::Status SetFormat(v1::Format /*format*/) override { return absl::OkStatus(); }
  absl::Status Pause() override { return absl::OkStatus(); }
  Cancellation& stop() override { return stop_; }

 private:
  TextSink& sink_;
  Call& call_;
  Cancellation stop_;
  const Cancellation::Subscription on_stop_;
};

}  // namespace

absl::StatusOr<std::string> Load(const Arguments& arguments, Client& client, Call& call) {
  MPC_ASSIGN_OR_RETURN(PreparedLoad load, PreparedLoad::Open(arguments));
  const InputCallbacks callbacks{.on_warning = [&call](std::string_view line) { call.Warn(line); }};
  const auto write = [&](TextSink& sink) {
    LoadSink stoppable(sink, call);
    MPC_RETURN_IF_ERROR(load.source.inputs.Read(stoppable, callbacks));
    return call.cancellation().status();  // The last moment at which nothing has been committed.
  };
  MPC_ASSIGN_OR_RETURN(const v1::Dataset dataset, client.Load(load.header, write));
  if (const auto warning = WarnOfMissingReplicas(dataset)) call.Warn(*warning);
  return ReportLoaded(dataset, ReportFormat::kJson);
}

}  // namespace mpcmatch::python
