#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include <absl/container/inlined_vector.h>
#include <absl/synchronization/mutex.h>

#include "common/block/block_file.h"
#include "common/mpc/machine.h"
#include "mpcmatch/v1/mpcmatch.pb.h"

namespace mpcmatch {

// From 1, in the order in which workers first joined.
using WorkerId = uint32_t;

inline std::string WorkerName(WorkerId id) { return Cat("w", id); }

// What the coordinator learns of a text as it streams in.
struct TextFacts {
  v1::Format format = v1::FORMAT_RAW;
  Layout layout;
  uint64_t records = 0;  // A dataset keeps them in its arrivals instead.
  uint32_t replicas = 1;
  bool index = true;         // Its blocks were given a skip index where that pays.
  uint64_t stored_size = 0;  // The files of its blocks, if it is in a dataset.
  bool valid_utf8 = true;
  // So that a text that follows it needs none. The catalog does not keep this.
  bool ends_in_break = false;
  Histogram histogram{};
};

// Which workers hold each block of a text. Thread-safe.
class Holdings {
 public:
  using Holders = absl::InlinedVector<WorkerId, 4>;

  // The first is the one that should serve the block while all is well.
  Holders Of(MachineId block) const;
  // The worker on which a copy of `block` was last found damaged, until that is replaced or
  // removed.
  std::optional<WorkerId> DamagedOn(MachineId block) const;
  std::map<WorkerId, std::vector<MachineId>> ByWorker() const;
  // The workers that may hold more than is known, since they were lost while it was being changed.
  std::set<WorkerId> Doubtful() const;
  // Rises with every change.
  uint64_t version() const;

  void Add(MachineId block, WorkerId worker);
  void Remove(MachineId block, WorkerId worker);
  // Returns false if the worker was not taken to hold the block.
  bool MarkDamaged(MachineId block, WorkerId worker);
  // Makes `blocks`, which is sorted, exactly what `worker` holds.
  void Replace(WorkerId worker, std::span<const MachineId> blocks);
  void SetDoubt(WorkerId worker, bool doubtful);

 private:
  void ForgetDamage(MachineId block, WorkerId worker) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  bool Set(MachineId block, WorkerId worker, bool holds) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  mutable absl::Mutex mutex_;
  std::vector<Holders> holders_ ABSL_GUARDED_BY(mutex_);
  std::map<MachineId, WorkerId> damaged_ ABSL_GUARDED_BY(mutex_);
  std::set<WorkerId> doubtful_ ABSL_GUARDED_BY(mutex_);
  uint64_t version_ ABSL_GUARDED_BY(mutex_) = 0;
};

// A text on the workers: a segment of a dataset, or of a single search's input.
struct StoredText {
  explicit StoredText(TextId text_id) : id(text_id) {}

  const TextId id;
  TextFacts facts;  // Fixed once the text has been stored.
  Holdings holdings;
};

}  // namespace mpcmatch
