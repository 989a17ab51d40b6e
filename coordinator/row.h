#pragma once

#include <cstdint>
#include <string_view>

#include "common/pattern/pattern_set.h"

namespace mpcmatch {

// A match that a worker has reported, placed in its record, or a blank row at a record's start. The
// views last only for the call that is given the row.
struct Row {
  bool is_blank() const { return start == end; }
  Row AsBlank() const {
    Row blank = *this;
    blank.start = blank.end = record_start;
    blank.pattern = blank.distance = 0;
    return blank;
  }

  // Positions in the whole text.
  uint64_t start = 0;
  uint64_t end = 0;
  uint64_t record_start = 0;

  uint64_t section = 0;  // Among those that are not empty, from 0.
  uint64_t line = 0;     // In that section, from 1.
  PatternId pattern = 0;
  uint32_t distance = 0;
  uint64_t count = 1;          // The matches, or the records, that it stands for.
  bool is_result = false;      // Its worker has judged its record.
  std::string_view name;       // Of the section.
  std::string_view text;       // As much as the worker could give.
  bool line_left_out = false;  // The text should be its line, which has to be fetched.
};

}  // namespace mpcmatch
