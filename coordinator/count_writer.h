#pragma once

#include <cstdint>
#include <vector>

#include "common/api/searcher.h"
#include "coordinator/row.h"
#include "coordinator/segment.h"

namespace mpcmatch {

// Adds up results by pattern, section or record, and sends the sums to the client in order.
class CountWriter {
 public:
  // `patterns` is the number that the request has. The references must outlive this.
  CountWriter(v1::CountBy by, size_t patterns, const Segment& segment, const EventHandler& emit)
      : by_(by),
        segment_(segment),
        emit_(emit),
        by_pattern_(by == v1::COUNT_BY_PATTERN ? patterns : 0) {}

  // REQUIRES: the counts are by pattern.
  void AddToPattern(uint32_t index, uint64_t count) { by_pattern_[index] += count; }

  // REQUIRES: they are by section or record, and rows come in order.
  absl::Status AddToPlaceOf(const Row& row);

  // Call it before `segment` changes. Sends the counts that cannot grow, now that no more rows lie
  // in the first `sections_done` sections.
  absl::Status EndSegment(uint64_t sections_done);

  // Sends all that is left.
  absl::Status Finish();

 private:
  absl::Status Flush();

  const v1::CountBy by_;
  const Segment& segment_;
  const EventHandler& emit_;
  std::vector<uint64_t> by_pattern_;

  v1::SearchResponse response_;
  v1::CountBatch& batch_ = *response_.mutable_counts();
  uint64_t last_place_ = 0;  // What the batch's last count is for, which may still grow.
  size_t size_ = 0;          // Roughly the batch's bytes.
};

}  // namespace mpcmatch
