#pragma once

#include <string_view>

#include "common/base/status.h"
#include "common/block/block_file.h"

namespace mpcmatch {

// Gives a worker's error a code that means the same to the API's caller. Its NOT_FOUND, say, is
// about a file and not about the dataset.
inline absl::Status ForTheCaller(const absl::Status& error) {
  const bool keep =
      absl::IsResourceExhausted(error) || absl::IsUnavailable(error) || absl::IsDataLoss(error);
  return keep ? error : absl::InternalError(error.message());
}

// Takes the `error` of the worker of this name, and notes it in `last_loss`. OK if a load may go on
// without that worker, because it merely could not be reached.
absl::Status TolerateLoss(const absl::Status& error, std::string_view worker,
                          absl::Status& last_loss);

// Blocks of one text on their way to a worker. Destroying it before Commit abandons them.
// UNAVAILABLE means that the worker could not be reached.
class BlockUpload {
 public:
  virtual ~BlockUpload() = default;
  virtual absl::Status Put(BlockEncoder& block) = 0;
  virtual absl::Status Commit(bool durable) = 0;
};

}  // namespace mpcmatch
