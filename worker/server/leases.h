#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <utility>

#include <absl/container/flat_hash_map.h>
#include <absl/synchronization/mutex.h>

#include "mpcmatch/cluster/cluster.pb.h"
#include "worker/server/disk_store.h"

namespace mpcmatch {

// A client's leave to store the blocks of one text on this worker. Thread-safe.
class Lease {
 public:
  // What the coordinator needs to know that the blocks make one text.
  struct Receipt {
    uint32_t size = 0;  // Of the block's text.
    uint64_t hash = 0;  // Of its file.
  };
  using Receipts = std::map<uint32_t, Receipt>;  // By index.

  explicit Lease(cluster::LeaseTerms terms) : terms_(std::move(terms)) {}

  const cluster::LeaseTerms& terms() const { return terms_; }

  // Whether a part of this block may be written now.
  absl::Status Permit(BlockKey key) const;
  // Finishes `writer`, if its block is sound and within the terms. REQUIRES: Permit has allowed it.
  absl::Status Accept(DiskStore::Writer& writer);

  // No block is added or changed once this has returned.
  Receipts End();

 private:
  const cluster::LeaseTerms terms_;
  mutable absl::Mutex mutex_;  // Held while a block is put in place.
  bool ended_ ABSL_GUARDED_BY(mutex_) = false;
  Receipts receipts_ ABSL_GUARDED_BY(mutex_);
};

// The leases that are in force on this worker. Thread-safe.
class Leases {
 public:
  std::shared_ptr<Lease> Grant(const cluster::LeaseTerms& terms);
  // UNAUTHENTICATED if none has that secret.
  absl::StatusOr<std::shared_ptr<Lease>> Find(const std::string& secret) const;
  // Ends any on `text`.
  void Revoke(TextId text);

 private:
  mutable absl::Mutex mutex_;
  // By secret. A search in a hash table does not take longer for a better guess.
  absl::flat_hash_map<std::string, std::shared_ptr<Lease>> leases_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
