#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "coordinator/query_patterns.h"
#include "coordinator/row.h"

namespace mpcmatch {

// Decides whether a record is a result when that takes more than its first match: when it must hold
// all patterns or none of some, or when the records that are no results matter too. It collects the
// rows of one record at a time.
class RecordJudge {
 public:
  // `patterns` must outlive this.
  RecordJudge(const QueryPatterns& patterns, bool needs_all)
      : patterns_(patterns), needs_all_(needs_all) {}

  // Whether the rows so far are of a record that starts before `record_start`, and so has ended.
  bool EndsBefore(uint64_t record_start) const { return open_ && record_start_ < record_start; }

  // REQUIRES: !EndsBefore(row.record_start).
  void Add(const Row& row);

  // Whether the record holds what it should, and nothing that it should not.
  bool Passes() const;

  // The row that stands for the record: its first match if it passes, and else its blank row if it
  // has had one.
  Row FirstRow() const;

  // Which of the request's patterns the record holds, in no order.
  std::span<const uint32_t> held() const { return held_; }

  // Forgets the record.
  void Reset();

 private:
  const QueryPatterns& patterns_;
  const bool needs_all_;

  bool open_ = false;
  uint64_t record_start_ = 0;
  bool has_blank_row_ = false;
  bool excluded_ = false;
  std::vector<uint32_t> held_;
  std::vector<bool> holds_;  // By pattern of the request.
  Row first_;                // Its views point to the two strings.
  std::string name_;
  std::string text_;
};

}  // namespace mpcmatch
