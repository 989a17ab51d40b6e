#include "common/text/table.h"

#include <absl/strings/str_replace.h>

#include "common/text/blanks.h"
#include "common/text/text_lines.h"

namespace mpcmatch {

bool TableReader::Next() {
  while (!rest_.empty() && status_.ok()) {
    status_ = TakeRow();
    while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
    if (status_.ok() && !cells_.empty()) return true;
  }
  return false;
}

absl::Status TableReader::TakeRow() {
  cells_.clear();
  unescaped_.clear();
  line_ = next_line_;
  while (cells_.size() < kMaxTableColumns) {
    const std::string_view start = rest_;
    std::string_view cell = WithoutLeadingBlanks(TakeBareCell());
    if (cell.starts_with('"')) {
      rest_ = start.substr(cell.data() - start.data());
      MPC_ASSIGN_OR_RETURN(cell, TakeQuotedCell());
    }
    cells_.push_back(WithoutBlanks(cell));
    if (rest_.empty() || IsLineEnd(rest_.front())) {
      TakeLine(rest_);
      ++next_line_;
      return absl::OkStatus();
    }
    rest_.remove_prefix(1);
  }
  return absl::InvalidArgumentError(Cat("the row is past the limit of ", kMaxTableColumns,
                                        " cells; put each pattern in a row of its own"));
}

std::string_view TableReader::TakeBareCell() {
  size_t size = 0;
  while (size < rest_.size() && rest_[size] != separator_ && !IsLineEnd(rest_[size])) ++size;
  const std::string_view cell = rest_.substr(0, size);
  rest_.remove_prefix(size);
  return cell;
}

absl::StatusOr<std::string_view> TableReader::TakeQuotedCell() {
  constexpr std::string_view kCure = "; put the whole cell in quotes, and double each quote in it";
  size_t close = rest_.find('"', 1);
  while (close != std::string_view::npos && rest_.substr(close).starts_with("\"\"")) {
    close = rest_.find('"', close + 2);
  }
  if (close == std::string_view::npos) {
    return absl::InvalidArgumentError(Cat("a cell opens a quote that is never closed", kCure));
  }
  const std::string_view cell = rest_.substr(1, close - 1);
  rest_.remove_prefix(close + 1);
  if (!IsBlank(TakeBareCell())) {
    return absl::InvalidArgumentError(Cat("a cell goes on after its closing quote", kCure));
  }
  next_line_ += CountLineEnds(cell);
  if (cell.find('"') == std::string_view::npos) return cell;
  return std::string_view(
      unescaped_.emplace_back(absl::StrReplaceAll({cell.data(), cell.size()}, {{"\"\"", "\""}})));
}

}  // namespace mpcmatch
