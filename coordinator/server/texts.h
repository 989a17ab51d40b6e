#pragma once

#include <map>
#include <memory>

#include <absl/synchronization/mutex.h>

#include "common/base/periodic.h"
#include "coordinator/catalog/catalog.h"

namespace mpcmatch {

// Knows which texts the workers may delete. Thread-safe.
//
// A text lives while a dataset, a load or a job refers to it, so a search keeps the segments that
// it began with. That a text does not live is no reason yet to delete it, since the catalog may be
// an old one. It takes one of two proofs:
//
//   - A *tombstone*. A durable text has one in the catalog whenever it is not a segment of a
//     dataset: from before its first block is written until its commit, and again once it has been
//     dropped. So whatever is killed, and whenever, no block is left that nobody answers for.
//   - An expired lease. The text of a single search is *temporary*, which its id shows. It is never
//     in the catalog, and its lease ends with the search or with the coordinator.
class Texts {
 public:
  enum class Fate { kAlive, kDead, kUnknown };

  // `catalog` must outlive this, and has the `datasets` and the `tombstones`.
  Texts(Catalog& catalog, std::span<const Dataset> datasets, std::span<const TextId> tombstones);

  // A text with a fresh id.
  absl::StatusOr<std::shared_ptr<StoredText>> New(bool durable);

  // Null unless it is alive.
  std::shared_ptr<StoredText> Find(TextId id) const;
  Fate FateOf(TextId id) const;

  // Makes a text unknown until the next term, because the catalog may or may not have committed
  // it.
  void Forget(TextId id);

 private:
  using Map = std::map<TextId, std::weak_ptr<StoredText>>;

  void RemoveOldTombstones();

  Catalog& catalog_;
  mutable absl::Mutex mutex_;
  Map durable_ ABSL_GUARDED_BY(mutex_);  // Those that have expired have a tombstone.
  Map temporary_ ABSL_GUARDED_BY(mutex_);
  Periodic chore_;
};

}  // namespace mpcmatch
