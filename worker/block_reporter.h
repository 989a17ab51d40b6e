#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/algorithms/core/span_cursor.h"
#include "common/base/cancellation.h"
#include "common/block/locator.h"
#include "common/mpc/machine.h"
#include "mpcmatch/cluster/cluster.pb.h"

namespace mpcmatch {

// What one machine found on one strand.
struct StrandMatches {
  SpanCursorPtr cursor;
  bool minus = false;
};

// Turns the matches of one machine into reports of bounded size. The same matches always give the
// same rows, which is what lets a retry resume in the middle of a block.
class BlockReporter {
 public:
  // `strands` has the plus strand first. The references must outlive this.
  BlockReporter(const Machine& machine, std::span<StrandMatches> strands,
                const cluster::ReportOptions& options);

  // REQUIRES: no earlier report was the last. After a cancellation the report means nothing.
  cluster::BlockReport Next(const Cancellation& cancellation);

  // Roughly the bytes that `report` takes, in memory or in a message.
  static size_t SizeOf(const cluster::BlockReport& report);

 private:
  struct Lane {
    std::vector<Span> matches;
    size_t next = 0;
  };

  uint64_t NextLimit();
  void Count(cluster::BlockReport& report, const Cancellation& cancellation);
  void Refill();
  size_t EarliestLane() const;
  void AddRow(const Span& match, bool minus, cluster::BlockReport& report);
  std::string_view TextOf(size_t start, uint64_t size) const;
  void AddEnd(cluster::BlockReport& report);

  const Machine& machine_;
  const Block& block_;
  const std::span<StrandMatches> strands_;
  const cluster::ReportOptions& options_;
  Locator locator_;
  uint64_t limit_;  // The cursors have come this far.
  uint64_t step_;
  std::vector<Lane> lanes_;  // By strand: matches not yet in a report.
  int64_t last_record_ = -1;
  size_t named_sections_ = 0;  // The locator's count when this report last got a name.
  size_t name_bytes_ = 0;
  std::string texts_;  // Of this report.
};

}  // namespace mpcmatch
