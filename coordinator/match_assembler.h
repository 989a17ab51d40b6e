#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/api/searcher.h"
#include "coordinator/query_patterns.h"
#include "coordinator/text_fetcher.h"

namespace mpcmatch {

// Turns the workers' reports, taken block by block, into the matches of the public API: it gives
// them their records, and applies the options that depend on what came before.
//
// It outlives attempts, and passes over the rows that an earlier one has already brought.
class MatchAssembler {
 public:
  // The references must outlive this.
  MatchAssembler(const v1::SearchRequest& request, const QueryPatterns& patterns,
                 const TextFacts& facts, TextFetcher& fetcher, const EventHandler& emit);

  // What a new attempt should ask the workers for.
  cluster::ReportOptions Resume();

  // REQUIRES: !done(), and `report` is of next_block(). An error is final.
  absl::Status Add(const cluster::BlockReport& report);

  // Sends the matches that have been held back to fill a batch.
  absl::Status Flush();

  MachineId next_block() const { return block_; }
  bool done() const { return block_ == layout_.machines() || matches_ == limit_; }
  uint64_t matches() const { return matches_; }

 private:
  struct Row {
    uint64_t start;  // In the text.
    uint64_t end;
    uint64_t record_start;
    uint64_t line;
    PatternId pattern;
    const std::string* name;
    std::string_view text;
  };

  bool IsSound(const cluster::BlockReport& report) const;
  absl::Status AddRows(const cluster::BlockReport& report);
  bool Keep(const Row& row);
  absl::Status Append(const Row& row);
  absl::Status StreamLine(uint64_t position);
  void EndBlock(const cluster::BlockReport& report);

  const v1::SearchRequest& request_;
  const QueryPatterns& patterns_;
  const Layout layout_;
  const bool lines_;
  const uint64_t limit_;
  TextFetcher& fetcher_;
  const EventHandler& emit_;
  cluster::ReportOptions options_;

  MachineId block_ = 0;
  uint64_t rows_taken_ = 0;  // Of this block, in any attempt.
  uint64_t rows_seen_ = 0;   // Of this block, in this attempt.
  // The record that this block begins in.
  std::string name_;
  uint64_t line_ = 1;
  uint64_t record_start_ = 0;

  uint64_t matches_ = 0;
  std::vector<uint64_t> kept_until_;  // By pattern: the end of the last match kept.
  uint64_t last_record_ = UINT64_MAX;

  v1::SearchResponse response_;
  v1::MatchBatch& batch_;
  std::string& texts_;                      // The batch's.
  const std::string* last_name_ = nullptr;  // What the batch's last name was copied from.
  size_t name_bytes_ = 0;
};

}  // namespace mpcmatch
