#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "common/mpc/machine.h"
#include "mpcmatch/cluster/cluster.pb.h"

namespace mpcmatch {

// Picks the records of a block that get a blank row: all of them, or the lines that could be
// context. A block does not know whether its neighbours have a match close by, so the lines at both
// of its ends are always picked, and the coordinator drops those that it turns out not to need.
class RecordPicker {
 public:
  static bool IsWanted(const cluster::ReportOptions& options) {
    return options.every_record() || options.lines_before() > 0 || options.lines_after() > 0;
  }

  // The references must outlive this.
  RecordPicker(const Machine& machine, const cluster::ReportOptions& options);

  // The start of the next record to pick, if that is at or before `position`, which is that of the
  // next match or else the size of the block. Positions are offsets in the block, and never fall.
  std::optional<size_t> NextUpTo(size_t position);

  // Says that the last record that started has a match.
  void NoteMatch() { lines_owed_ = options_.lines_after(); }

 private:
  size_t StartOfLineAfter(size_t position) const;
  size_t StartOfContextBefore(size_t position) const;

  const Block& block_;
  const cluster::ReportOptions& options_;
  const bool ends_text_;
  size_t next_label_ = 0;
  size_t next_line_ = 0;  // Its start, or npos.
  uint32_t lines_owed_;
  size_t skipped_for_ = std::string_view::npos;  // The last position that lines were skipped up to.
};

}  // namespace mpcmatch
