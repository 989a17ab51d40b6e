#pragma once

#include <memory>
#include <string>
#include <vector>

#include "common/api/searcher.h"
#include "common/base/clock.h"
#include "common/rpc/grpc_upload.h"

namespace mpcmatch {

// A load whose blocks go straight to the workers, as load.proto describes. Call the steps in order,
// and none after an error. No text is read before the last, so that after either of the others the
// load can still go through the coordinator. Destroying this abandons it.
class DirectLoad {
 public:
  // `call` is for the coordinator at `address`, which `stub` reaches. The references must outlive
  // this. The workers are not shown the token of `secrets`.
  DirectLoad(load::Leases::Stub& stub, std::unique_ptr<OutgoingCall> call,
             const std::string& address, Secrets secrets);

  // UNIMPLEMENTED if the coordinator is of another release.
  absl::Status TakeLease(const v1::LoadHeader& header);
  // Fails if any worker cannot be reached. Unless it is `patient`, that takes a fraction of a
  // second.
  absl::Status ReachWorkers(bool patient);
  absl::StatusOr<v1::Dataset> Store(const TextWriter& text);

 private:
  std::unique_ptr<OutgoingCall> NewWorkerCall(int worker);
  absl::StatusOr<load::Totals> DealOut(const TextWriter& text);
  absl::StatusOr<load::LoadReply> Ask(const load::LoadStep& step);
  // Ends the call, and gives `error`, or the loss of the coordinator if that was its cause.
  absl::Status GiveUp(const absl::Status& error);

  const absl::Duration began_ = SteadyNow();
  const std::unique_ptr<OutgoingCall> call_;
  const std::unique_ptr<grpc::ClientReaderWriter<load::LoadStep, load::LoadReply>> stream_;
  const std::string& address_;
  const Dialer dialer_;  // For the workers.
  load::Lease lease_;
  absl::Duration lease_time_;                                 // From `began_` until the lease came.
  std::vector<std::unique_ptr<load::Blocks::Stub>> workers_;  // As in the lease.
};

}  // namespace mpcmatch
