#pragma once

#include <cstdint>
#include <optional>

#include "common/algorithms/core/match_cursor.h"
#include "common/base/cancellation.h"
#include "common/mpc/machine.h"
#include "mpcmatch/cluster/cluster.pb.h"
#include "worker/match_feed.h"
#include "worker/record_reporter.h"
#include "worker/report_writer.h"

namespace mpcmatch {

// Turns the matches of one machine into reports of bounded size. The same matches always give the
// same rows, which is what lets a retry resume in the middle of a block.
class BlockReporter {
 public:
  // The references must outlive this.
  BlockReporter(const Machine& machine, MatchCursor& cursor, const cluster::ReportOptions& options,
                const Cancellation& cancellation);
  BlockReporter(const BlockReporter&) = delete;
  BlockReporter& operator=(const BlockReporter&) = delete;

  // REQUIRES: no earlier report was the last. After a cancellation the report means nothing.
  cluster::BlockReport Next();

 private:
  void Count();
  // These return true when no row is left, and false when the report has to be sent first.
  bool ListMatches();
  bool CountByRecord();

  const Block& block_;
  const MatchCursor& cursor_;
  const cluster::ReportOptions& options_;
  MatchFeed feed_;
  ReportWriter writer_;
  std::optional<RecordReporter> records_;  // Set if the search selects records.
  uint64_t count_ = 0;
};

}  // namespace mpcmatch
