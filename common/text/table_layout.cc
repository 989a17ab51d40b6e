#include "common/text/table_layout.h"

#include <algorithm>
#include <string>
#include <tuple>

#include <absl/strings/ascii.h>

#include "common/text/blanks.h"
#include "common/text/compression.h"
#include "common/text/list_kind.h"
#include "common/text/table.h"
#include "common/text/text_lines.h"

namespace mpcmatch {
namespace {

// How well a separator fits the first rows of a table.
struct SeparatorFit {
  // More would cost time, and change no verdict.
  static constexpr size_t kEnoughRows = 1000;

  SeparatorFit(std::string_view text, char separator) {
    TableReader table(text, separator);
    for (; rows < kEnoughRows && table.Next(); ++rows) {
      const bool is_header = FindPatternColumn(table.cells()) != kNoColumn;
      has_header |= is_header;
      if (!IsSplitRow(table.cells())) continue;
      has_split_header |= is_header;
      ++split_rows;
      // The wrong separator leaves the quotes around a cell inside its parts.
      tidy_rows += std::ranges::none_of(table.cells(), [](std::string_view cell) {
        return cell.find('"') != std::string_view::npos;
      });
      rows_with_bases += std::ranges::any_of(table.cells(), LooksLikeBases);
    }
    faultless = table.status().ok();
  }

  // A greater rank is a better fit.
  auto Rank() const {
    return std::tuple(has_split_header, rows_with_bases, split_rows, tidy_rows, faultless);
  }

  size_t rows = 0;
  size_t split_rows = 0;
  size_t tidy_rows = 0;
  size_t rows_with_bases = 0;
  bool has_header = false;
  bool has_split_header = false;
  bool faultless = false;
};

// Whether the separator pads the rows, as it does where a spreadsheet has empty columns or rows.
bool PadsRows(std::string_view text, char separator) {
  bool pads_all = true;
  for (size_t i = 0; i < SeparatorFit::kEnoughRows && !text.empty(); ++i) {
    const std::string_view line = TakeLine(text);
    if (IsBlank(line)) continue;
    if (line.find_first_not_of(separator) == std::string_view::npos) return true;
    pads_all &= line.starts_with(separator) || line.ends_with(separator);
  }
  return pads_all;
}

}  // namespace

size_t FindColumn(TableRow row, std::initializer_list<std::string_view> words) {
  for (const std::string_view word : words) {
    for (size_t column = 0; column < row.size(); ++column) {
      if (std::ranges::equal(row[column], word, {}, absl::ascii_tolower)) return column;
    }
  }
  return kNoColumn;
}

bool IsSplitRow(TableRow row) {
  size_t filled = 0;
  bool in_repeat = false;
  for (const std::string_view cell : row) {
    filled += !cell.empty() && !(in_repeat && cell.find('}') != std::string_view::npos);
    const size_t last = cell.find_last_not_of("0123456789");
    in_repeat = last != std::string_view::npos && cell[last] == '{';
  }
  return filled > 1;
}

std::optional<char> SeparatorByExtension(std::string_view path) {
  const std::string lower = absl::AsciiStrToLower({path.data(), path.size()});
  const std::string_view plain = WithoutCompressionSuffix(lower);
  if (plain.ends_with(".tsv")) return '\t';
  if (plain.ends_with(".csv")) return ',';
  return std::nullopt;
}

std::optional<char> DeclaredSeparator(std::string_view text) {
  std::string_view line = TakeLine(text);
  if (line.starts_with('"') && line.ends_with('"')) line = line.substr(1, line.size() - 2);
  if (line.size() < 5 || !(line.starts_with("sep=") || line.starts_with("SEP=")))
    return std::nullopt;
  const char separator = line[4];
  const bool possible = separator == '|' || std::ranges::count(kTableSeparators, separator) > 0;
  // A spreadsheet that saves the file again pads this line like any other.
  if (!possible || line.find_first_not_of(separator, 4) != std::string_view::npos) {
    return std::nullopt;
  }
  return separator;
}

bool IsPlainlyTable(std::string_view text) {
  constexpr size_t kMostTitleRows = 5;
  if (DeclaredSeparator(text)) return true;
  for (const char separator : kTableSeparators) {
    TableReader table(text.substr(0, 64 * kKiB), separator);
    for (size_t row = 0; row <= kMostTitleRows && table.Next(); ++row) {
      const size_t patterns = FindPatternColumn(table.cells());
      if (patterns == kNoColumn || !IsSplitRow(table.cells())) continue;
      // One known word could be chance, as in the line "sequence, not set".
      const bool names_too = FindNameColumn(table.cells()) != kNoColumn;
      if (!table.Next()) break;
      if (names_too || LooksLikeBases(table.cell(patterns))) return true;
    }
  }
  return false;
}

SeparatorChoice ChooseSeparator(std::string_view path, std::string_view text) {
  if (const std::optional<char> declared = DeclaredSeparator(text)) return {.separator = *declared};

  const SeparatorFit tab(text, '\t');
  const SeparatorFit semicolon(text, ';');
  const SeparatorFit comma(text, ',');
  const char usual = SeparatorByExtension(path).value_or('\t');
  if (usual == '\t' && tab.split_rows > 0 && !semicolon.has_split_header &&
      !comma.has_split_header) {
    return {.separator = '\t'};
  }
  char separator = '\t';
  const SeparatorFit* best = &tab;
  for (const auto& [candidate, fit] : {std::pair(';', &semicolon), std::pair(',', &comma)}) {
    if (fit->Rank() > best->Rank()) std::tie(separator, best) = std::pair(candidate, fit);
  }
  if (best->has_split_header || best->rows_with_bases > 0) return {.separator = separator};
  // Below a header of one cell, a separator is a part of its pattern.
  if (!best->has_header && best->split_rows > 0 &&
      (separator == usual || best->split_rows * 2 > best->rows)) {
    return {.separator = separator, .ambiguous = separator == ';' && comma.Rank() == best->Rank()};
  }
  for (const char padding : kTableSeparators) {
    if (PadsRows(text, padding)) return {.separator = padding};
  }
  // A row that cannot be split because of its quotes is an error, not a pattern.
  if (!best->has_header && !(usual == ',' ? comma : tab).faultless) return {.separator = usual};
  return {.separator = kNoSeparator};
}

}  // namespace mpcmatch
