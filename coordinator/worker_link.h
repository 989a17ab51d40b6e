// How the coordinator reaches a worker, over gRPC or inside one process.
//
// UNAVAILABLE means that the worker could not be reached. Every wait ends when the Cancellation
// that the call was given comes, or when the worker is found to be down.
#pragma once

#include <memory>
#include <string>

#include "common/base/cancellation.h"
#include "common/base/status.h"
#include "common/block/upload.h"
#include "mpcmatch/cluster/cluster.pb.h"

namespace mpcmatch {

// The coordinator's end of a RunJob call. Destroying it ends the worker's part of the attempt.
class JobChannel {
 public:
  virtual ~JobChannel() = default;
  // False if the call has ended; Read then says why.
  virtual bool Write(cluster::JobCommand command) = 0;
  virtual absl::StatusOr<cluster::JobReply> Read() = 0;
};

// Thread-safe.
class WorkerLink {
 public:
  virtual ~WorkerLink() = default;
  virtual std::unique_ptr<BlockUpload> StartUpload(Cancellation& cancellation) = 0;
  virtual std::unique_ptr<JobChannel> StartJob(Cancellation& cancellation) = 0;
  virtual absl::StatusOr<std::string> ReadText(const cluster::ReadRequest& request,
                                               Cancellation& cancellation) = 0;
};

}  // namespace mpcmatch
