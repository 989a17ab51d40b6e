#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/algorithms/core/match_cursor.h"
#include "common/base/cancellation.h"
#include "common/block/locator.h"
#include "common/mpc/machine.h"
#include "mpcmatch/cluster/cluster.pb.h"

namespace mpcmatch {

// Turns the matches of one machine into reports of bounded size. The same matches always give the
// same rows, which is what lets a retry resume in the middle of a block.
class BlockReporter {
 public:
  // The references must outlive this.
  BlockReporter(const Machine& machine, MatchCursor& cursor, const cluster::ReportOptions& options);

  // REQUIRES: no earlier report was the last. After a cancellation the report means nothing.
  cluster::BlockReport Next(const Cancellation& cancellation);

  // Roughly the bytes that `report` takes, in memory or in a message.
  static size_t SizeOf(const cluster::BlockReport& report);

 private:
  uint64_t NextLimit();
  void Count(cluster::BlockReport& report, const Cancellation& cancellation);
  void Refill();
  void AddRow(const Match& match, cluster::BlockReport& report);
  std::string_view TextOf(size_t start, uint64_t size) const;
  void AddEnd(cluster::BlockReport& report);

  const Machine& machine_;
  const Block& block_;
  MatchCursor& cursor_;
  const cluster::ReportOptions& options_;
  Locator locator_;
  uint64_t limit_;  // The cursor has come this far.
  uint64_t step_;
  std::vector<Match> matches_;  // Of the last step.
  size_t next_ = 0;             // The first of those that is not yet in a report.
  int64_t last_record_ = -1;
  size_t named_sections_ = 0;  // The locator's count when this report last got a name.
  size_t name_bytes_ = 0;
  std::string texts_;  // Of this report.
};

}  // namespace mpcmatch
