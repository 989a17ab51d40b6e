#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "coordinator/result_filter.h"

namespace mpcmatch {

// Reads the workers' reports block by block, and gives each row its record: a block does not know
// the name, line or start of the one that it begins in.
//
// It outlives segments and attempts, and passes over the rows that an earlier attempt has brought.
class MatchAssembler {
 public:
  // The references must outlive this. The query has `patterns`, with each strand counted.
  MatchAssembler(const Segment& segment, size_t patterns, ResultFilter& results)
      : segment_(segment), layout_(segment.layout), patterns_(patterns), results_(results) {}

  // Call it whenever `segment` has become the next one, whose reports are made with `options`.
  void BeginSegment(cluster::ReportOptions options);

  // What a new attempt should ask the workers for.
  cluster::ReportOptions Resume();

  // REQUIRES: !done(), and `report` is of next_block(). An error is final.
  absl::Status Add(const cluster::BlockReport& report);

  MachineId next_block() const { return block_; }
  // The sections that have started before next_block().
  uint64_t sections() const { return sections_; }
  // Those that skip indexes have ruled out, in all segments.
  uint64_t skipped_bytes() const { return skipped_bytes_; }
  bool done() const { return block_ == layout_.machines() || results_.full(); }

 private:
  bool IsSound(const cluster::BlockReport& report) const;
  absl::Status AddRows(const cluster::BlockReport& report);
  absl::Status EndBlock(const cluster::BlockReport& report);

  const Segment& segment_;
  const Layout& layout_;
  const size_t patterns_;
  ResultFilter& results_;
  cluster::ReportOptions options_;
  uint64_t skipped_bytes_ = 0;

  MachineId block_ = 0;
  uint64_t rows_taken_ = 0;  // Of this block, in any attempt.
  uint64_t rows_seen_ = 0;   // Of this block, in this attempt.
  // This block's counts by pattern. They are added only once they are complete, since another
  // attempt would send them again.
  std::vector<std::pair<PatternId, uint32_t>> pattern_counts_;

  // The record that this block begins in.
  uint64_t sections_ = 0;  // Those that have started before the block.
  std::string name_;
  uint64_t line_ = 1;
  uint64_t record_start_ = 0;
};

}  // namespace mpcmatch
