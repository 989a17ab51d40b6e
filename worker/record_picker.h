#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "common/kernels/extent.h"
#include "common/mpc/machine.h"
#include "mpcmatch/cluster/cluster.pb.h"

namespace mpcmatch {

// Picks the records of a block that get a blank row: all of them, or the lines that could be
// context. A block does not know whether its neighbours have a match close by, so the lines at both
// of its ends are always picked, and the coordinator drops those that it turns out not to need.
//
// Positions are as in worker/record_bounds.h.
class RecordPicker {
 public:
  static bool IsWanted(const cluster::ReportOptions& options) {
    return options.invert() || options.lines_before() > 0 || options.lines_after() > 0;
  }

  // Picks among the records from the one at `first_start` on. The references must outlive this.
  RecordPicker(const Machine& machine, const cluster::ReportOptions& options, size_t first_start);

  // The next record to pick, up to the start of the one after it, if it starts at or before
  // `position`. That is the position of the next match or else the size of the block, and never
  // falls.
  std::optional<Extent> NextUpTo(size_t position);

  // Says that the last record that started has a match.
  void NoteMatch() { lines_owed_ = options_.lines_after(); }

 private:
  size_t StartOfContextBefore(size_t position) const;

  const Block& block_;
  const cluster::ReportOptions& options_;
  const bool ends_text_;
  size_t next_start_;
  uint32_t lines_owed_;
  size_t skipped_for_ = SIZE_MAX;  // The last position that lines were skipped up to.
};

}  // namespace mpcmatch
