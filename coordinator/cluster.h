#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>

#include "coordinator/in_place_worker.h"
#include "coordinator/stored_text.h"
#include "coordinator/worker_link.h"

namespace mpcmatch {

struct Member {
  std::string address;
  uint64_t memory_limit = 0;
  std::shared_ptr<WorkerLink> link;
};

using Members = std::map<WorkerId, Member>;

// What loads and jobs need to know of the workers. Thread-safe.
class Cluster {
 public:
  virtual ~Cluster() = default;

  // The workers that are up at this moment.
  virtual Members Up() = 0;

  // A text with a fresh id. The workers keep its blocks for as long as it lives. Only one that is
  // `durable` may join a dataset.
  virtual absl::StatusOr<std::shared_ptr<StoredText>> NewText(bool durable) = 0;

  // The copies of each block to keep when the user does not say.
  virtual uint32_t DefaultReplicas() = 0;

  // For the blocks that are being cut.
  virtual MemoryBudget& Memory() = 0;

  // A folder for large patterns; empty for the system's choice.
  virtual std::string SpoolFolder() = 0;

  // The bytes of text and names at which a segment of a streamed text is large enough.
  virtual uint64_t SegmentSize() = 0;

  // Null unless the cluster is one worker inside this process.
  virtual InPlaceWorker* in_place_worker() { return nullptr; }
};

}  // namespace mpcmatch
