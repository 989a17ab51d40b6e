// Reports on a block for a search that selects records.
//
// Most records lie inside one block, and the worker can judge those alone. It then reports just the
// results, or just their number. Of a record that crosses blocks it reports the first matches, and
// the coordinator judges. For the records without `b`:
//
//   block      a b⏎c⏎b⏎d⏎e b      The first and the last line go on in the neighbours.
//   rows         b          b      Their first matches, and a blank row for the start of the last.
//   results        c   d           Two blank rows, or one that has the count 2.
#pragma once

#include <cstddef>
#include <optional>

#include "common/wire/held_patterns.h"
#include "worker/match_feed.h"
#include "worker/record_picker.h"
#include "worker/report_writer.h"

namespace mpcmatch {

class RecordReporter {
 public:
  // The references must outlive this.
  RecordReporter(const Machine& machine, const cluster::ReportOptions& options, MatchFeed& feed,
                 ReportWriter& writer);

  // Writes further rows. Like the steps below, it returns true when none is left, and false when
  // the report has to be sent first.
  bool WriteRows();

 private:
  bool ListFirstMatches(size_t limit, RecordPicker* picker);
  bool ListPassingRecords();
  bool ListFailingRecords();
  bool CountResults();

  void ListIfFirst(const Match& match);
  // Takes the matches before `next_start`, which are one record's, and returns whether that passes.
  // REQUIRES: the feed has just given `first`, the first of them.
  bool Judge(const Match& first, size_t next_start);
  void AddRow(const Match& match, size_t next_start, bool with_text);
  void AddBlankRow(Extent record);

  const Block& block_;
  const cluster::ReportOptions& options_;
  const bool first_decides_;
  const bool counts_;
  MatchFeed& feed_;
  ReportWriter& writer_;
  HeldPatterns held_;

  const Extent judged_;  // The starts of the records that are judged here.
  size_t position_;      // Those before it have been.

  // For the other records.
  std::optional<RecordPicker> picker_;  // Set if there are blank rows.
  size_t next_start_ = 0;               // After the record of the last match.
  bool has_text_ = false;               // Whether a row of that record has.
};

}  // namespace mpcmatch
