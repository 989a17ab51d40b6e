#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "common/wire/held_patterns.h"
#include "coordinator/row.h"

namespace mpcmatch {

// Decides whether a record is a result when that takes more than its first match, and its worker
// has left the verdict open: when it must hold all patterns or none of some, or when the records
// that are no results matter too. It collects the rows of one record at a time.
class RecordJudge {
 public:
  explicit RecordJudge(const cluster::ReportOptions& options) : held_(options) {}

  // Whether the rows so far are of a record that starts before `record_start`, and so has ended.
  bool EndsBefore(uint64_t record_start) const {
    return open_ && first_.record_start < record_start;
  }

  // REQUIRES: !EndsBefore(row.record_start).
  void Add(const Row& row);

  // As in HeldPatterns.
  bool passes() const { return held_.passes(); }
  std::span<const PatternId> held() const { return held_.held(); }

  // The row that stands for the record: its first match if it passes, and else its blank row if it
  // has had one.
  Row FirstRow() const { return passes() ? first_ : first_.AsBlank(); }

  // Forgets the record.
  void Reset();

 private:
  bool open_ = false;
  HeldPatterns held_;
  Row first_;  // Its views point to the two strings.
  std::string name_;
  std::string text_;
};

}  // namespace mpcmatch
