// Splits a table into rows and cells, as RFC 4180 describes. A cell in double quotes may hold
// separators and line ends, and a doubled quote inside it stands for one. So the line
//
//   EcoRI, "say ""a,b""" ,
//
// has the three cells `EcoRI`, `say "a,b"` and an empty one. Beyond the RFC, a row may end in LF,
// CRLF or CR, rows may differ in length, and cells lose the blanks around them, quoted or not.
#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/status.h"

namespace mpcmatch {

// As many as a spreadsheet has. The limit bounds the memory for a row.
inline constexpr size_t kMaxTableColumns = 16'384;

// The separator of a table that has only one column.
inline constexpr char kNoSeparator = '\n';

class TableReader {
 public:
  // `text` must outlive the reader.
  TableReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  // Moves to the next row that has a filled cell. Returns false at the end and after a fault, so
  // the caller must then check status().
  bool Next();

  // The cells of the row up to its last filled one. They stay valid until the next call of Next.
  std::span<const std::string_view> cells() const { return cells_; }
  // Empty for a column that the row does not reach.
  std::string_view cell(size_t column) const {
    return column < cells_.size() ? cells_[column] : "";
  }

  // The line on which the row starts, from 1. That is also the line of a fault.
  uint64_t line() const { return line_; }
  const absl::Status& status() const { return status_; }

 private:
  absl::Status TakeRow();
  // These leave the separator or the line end that follows the cell.
  std::string_view TakeBareCell();
  absl::StatusOr<std::string_view> TakeQuotedCell();

  std::string_view rest_;
  const char separator_;
  std::vector<std::string_view> cells_;
  std::deque<std::string> unescaped_;  // The cells of this row that had doubled quotes.
  uint64_t line_ = 0;
  uint64_t next_line_ = 1;
  absl::Status status_;
};

}  // namespace mpcmatch
