#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "common/algorithms/core/match_cursor.h"
#include "common/base/cancellation.h"
#include "common/block/locator.h"
#include "common/mpc/machine.h"
#include "mpcmatch/cluster/cluster.pb.h"
#include "worker/overlap_filter.h"
#include "worker/record_picker.h"

namespace mpcmatch {

// Turns the matches of one machine into reports of bounded size. The same matches always give the
// same rows, which is what lets a retry resume in the middle of a block.
class BlockReporter {
 public:
  // The references must outlive this.
  BlockReporter(const Machine& machine, MatchCursor& cursor, const cluster::ReportOptions& options);

  // REQUIRES: no earlier report was the last. After a cancellation the report means nothing.
  cluster::BlockReport Next(const Cancellation& cancellation);

 private:
  void Count(cluster::BlockReport& report, const Cancellation& cancellation);
  void CountByPattern(cluster::BlockReport& report, const Cancellation& cancellation);
  void ListRows(cluster::BlockReport& report, const Cancellation& cancellation);

  uint64_t NextLimit();
  void Refill();
  bool NeedsRow(const Match& match) const;
  void PassOver(cluster::BlockReport& report);
  bool IsFull(const cluster::BlockReport& report) const;
  bool AddBlankRow(uint64_t position, cluster::BlockReport& report);
  void AddRow(const Match& match, cluster::BlockReport& report);
  void AddPlace(const Match& match, cluster::BlockReport& report);
  bool NoteInRecord(const Match& match, cluster::BlockReport& report);
  void AddText(std::string_view text, cluster::BlockReport& report);
  void AddLine(bool starts_here, size_t end, cluster::BlockReport& report);
  void AddEnd(cluster::BlockReport& report);

  const Machine& machine_;
  const Block& block_;
  MatchCursor& cursor_;
  const cluster::ReportOptions& options_;
  const cluster::Detail detail_;
  Locator locator_;
  TextReader reader_;
  std::optional<RecordPicker> picker_;  // Set if there are blank rows.
  std::optional<OverlapFilter> overlap_filter_;

  uint64_t limit_;  // The cursor has come this far.
  uint64_t step_;
  std::vector<Match> matches_;  // Of the last step.
  size_t next_ = 0;             // The first of those that has not been dealt with.
  size_t wasted_ = 0;           // Those of them that lay in a settled record.
  uint64_t settled_ = 0;        // With `count_settled`: the matches that have been given no row.

  // Of the record of the last row, unless every match has a row.
  uint64_t record_end_ = 0;
  bool record_settled_ = false;  // Its further matches can tell the coordinator nothing.
  bool record_has_text_ = false;
  absl::flat_hash_set<PatternId> record_patterns_;

  absl::flat_hash_map<PatternId, uint32_t> pattern_counts_;  // Not yet in a report.

  // Of the current report.
  size_t named_sections_ = 0;  // The locator's count when it last got a name.
  size_t name_bytes_ = 0;
  std::string texts_;
};

}  // namespace mpcmatch
