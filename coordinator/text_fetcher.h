#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <utility>

#include "coordinator/cluster.h"

namespace mpcmatch {

// Reads from the workers the text that a report cannot carry because it leaves its block.
// It tries every replica, and waits a little for one to come back.
class TextFetcher {
 public:
  // Positions count from `origin`, where `segment` starts in the whole text.
  TextFetcher(Cluster& cluster, std::shared_ptr<StoredText> segment, uint64_t origin,
              Cancellation& cancellation)
      : cluster_(cluster),
        text_(std::move(segment)),
        origin_(origin),
        cancellation_(cancellation) {}

  // Appends [begin, end) of the text to `out`. Nearby calls share what was fetched.
  // REQUIRES: `begin` is the start of a block, and never falls.
  [[gnu::noinline]] absl::Status Append(uint64_t begin, uint64_t end, std::string& out);

  struct RecordPart {
    std::string bytes;
    bool last = false;
  };
  // The next bytes, from `position` on, of the record that it lies in or ends.
  absl::StatusOr<RecordPart> ReadRecord(uint64_t position);
  // The next `size` bytes of that record, or all that are left of it.
  absl::StatusOr<std::string> ReadInRecord(uint64_t position, uint64_t size);

 private:
  cluster::ReadRequest RequestAt(uint64_t position, uint64_t size) const;
  absl::StatusOr<std::string> Read(const cluster::ReadRequest& request);

  Cluster& cluster_;
  const std::shared_ptr<StoredText> text_;
  const uint64_t origin_;
  Cancellation& cancellation_;
  std::map<uint64_t, std::string> fetched_;  // By position.
};

}  // namespace mpcmatch
