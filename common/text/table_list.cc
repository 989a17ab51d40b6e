// Reads a table in two passes. The first looks for the header, which may be any row, and the second
// takes the patterns. A table can be misread without being malformed, so the second pass also looks
// for signs of that, and warns of the first one.

#include <algorithm>
#include <bitset>
#include <utility>

#include "common/text/list_kind.h"
#include "common/text/list_readers.h"
#include "common/text/scan.h"
#include "common/text/table.h"
#include "common/text/table_layout.h"

namespace mpcmatch {
namespace {

constexpr std::string_view kAddHeader =
    "add a header row with \"pattern\" above the patterns and \"name\" above the names";

// What the first pass learns.
struct TableSurvey {
  // The first column that has a filled cell, other than `taken`.
  size_t FirstUsedColumn(size_t taken = kNoColumn) const {
    for (size_t column = 0; column < used.size(); ++column) {
      if (used[column] && column != taken) return column;
    }
    return kNoColumn;
  }

  uint64_t header_line = 0;  // 0 if there is no header.
  // These describe the rows from the header on, or all rows if there is none.
  std::bitset<kMaxTableColumns> used;
  size_t least_width = kMaxTableColumns;  // Among the rows of several cells.
};

class TableListReader {
 public:
  explicit TableListReader(const ListFile& file)
      : file_(file),
        choice_(ChooseSeparator(file.path, file.text.bytes)),
        first_line_(DeclaredSeparator(file.text.bytes) ? 2 : 1),
        survey_(Survey()),
        builder_(file) {}

  absl::StatusOr<ListEntries> Read() && {
    if (survey_.header_line == 0) UseFirstColumns();

    TableReader table(file_.text.bytes, choice_.separator);
    while (table.Next()) {
      if (table.line() < std::max(first_line_, survey_.header_line)) continue;
      if (table.line() == survey_.header_line || IsFurtherHeader(table)) {
        UseHeader(table);
      } else {
        MPC_RETURN_IF_ERROR(TakeRow(table));
      }
    }
    if (!table.status().ok()) return file_.Error(table.line(), Cat(table.status().message()));
    if (survey_.header_line != 0) CheckRowsAbove(survey_.header_line);
    CheckSeparator();
    return std::move(builder_).Finish(
        has_header_ ? "fill in its cell, or remove the row"
                    : Cat("fill in its cell, remove the row, or ", kAddHeader));
  }

 private:
  // A fault ends the survey early, and is reported by the second pass.
  TableSurvey Survey() const {
    TableSurvey survey;
    TableReader table(file_.text.bytes, choice_.separator);
    while (table.Next()) {
      if (table.line() < first_line_) continue;
      const TableRow row = table.cells();
      if (survey.header_line == 0 && FindPatternColumn(row) != kNoColumn) {
        survey = {.header_line = table.line()};
        if (FindNameColumn(row) != kNoColumn) break;
      }
      for (size_t column = 0; column < row.size(); ++column) {
        if (!row[column].empty()) survey.used.set(column);
      }
      if (row.size() > 1) survey.least_width = std::min(survey.least_width, row.size());
    }
    return survey;
  }

  void UseFirstColumns() {
    name_column_ = survey_.FirstUsedColumn();
    pattern_column_ = survey_.FirstUsedColumn(name_column_);
    if (pattern_column_ == kNoColumn) std::swap(name_column_, pattern_column_);
    width_ = survey_.least_width;
  }

  // Tables that have been joined repeat their header. Any other "seq" below a header is data.
  bool IsFurtherHeader(const TableReader& table) const {
    const TableRow row = table.cells();
    if (!has_header_ || FindPatternColumn(row) == kNoColumn) return false;
    return row.size() > 1 && std::ranges::is_permutation(row, header_);
  }

  void UseHeader(const TableReader& table) {
    const TableRow row = table.cells();
    has_header_ = true;
    header_.assign(row.begin(), row.end());
    width_ = row.size();
    pattern_column_ = FindPatternColumn(row);
    name_column_ = FindNameColumn(row);
    names_are_labelled_ = name_column_ != kNoColumn;
    if (!names_are_labelled_) name_column_ = survey_.FirstUsedColumn(pattern_column_);

    for (size_t column = 0; column < row.size(); ++column) {
      if (column == pattern_column_) continue;
      if (FindPatternColumn(row.subspan(column, 1)) != kNoColumn) {
        Doubt(table.line(), Cat("the header has several columns of patterns, and only column ",
                                pattern_column_ + 1, " is read; rename the others"));
      } else if (LooksLikeBases(row[column])) {
        DoubtHeader(table.line());
      }
    }
  }

  absl::Status TakeRow(const TableReader& table) {
    const std::string_view name = table.cell(name_column_);
    const std::string_view pattern = table.cell(pattern_column_);
    if (!warned_) CheckColumns(table);
    // An order form lists the wells of a plate even where they are empty.
    if (name.empty() && pattern.empty()) return absl::OkStatus();
    if (!pattern.empty() && !warned_) CheckPatternCell(table);
    MPC_RETURN_IF_ERROR(builder_.Start(name, table.line()));
    return builder_.Append(pattern);
  }

  // Sequences in a column without a heading may well be the patterns that were meant.
  void CheckColumns(const TableReader& table) {
    const TableRow row = table.cells();
    for (size_t column = header_.size(); column < row.size(); ++column) {
      if (column == pattern_column_ || !LooksLikeBases(row[column])) continue;
      if (column == name_column_ &&
          (row.size() == 1 || LooksLikeBases(table.cell(pattern_column_)))) {
        continue;
      }
      Doubt(table.line(), Cat("column ", column + 1,
                              " holds a sequence, but the patterns are "
                              "taken from column ",
                              pattern_column_ + 1, "; ", kAddHeader));
    }
  }

  void CheckPatternCell(const TableReader& table) {
    const std::string_view pattern = table.cell(pattern_column_);
    if (++patterns_ == 1) {
      first_pattern_ = Quote(pattern);
      first_pattern_line_ = table.line();
      first_is_bases_ = LooksLikeBases(pattern);
      first_is_word_ = !first_is_bases_ && pattern.find_first_of("EFILOPQefilopq") < pattern.size();
    }
    const bool unknown_header =
        !has_header_ &&
        (patterns_ == 1 ? HasHeading(table)
                        : patterns_ == 2 && first_is_word_ && LooksLikeBases(pattern));
    if (unknown_header) {
      Doubt(first_pattern_line_,
            Cat(first_pattern_,
                " looks like the heading of a column, but is taken as a pattern; "
                "write \"pattern\" or \"sequence\" above the patterns"));
    } else if (has_header_ && FindPatternColumn(table.cells()) != kNoColumn &&
               FindNameColumn(table.cells()) != kNoColumn) {
      Doubt(table.line(),
            "this looks like the header of another table, but is taken as a row; give each table "
            "in a file of its own");
    } else if (EndsInsideCounts(pattern) && !table.cell(pattern_column_ + 1).empty()) {
      Doubt(table.line(), Cat("the pattern ", Quote(pattern),
                              " seems to be cut at the comma of a range; put quotes around it"));
    } else if (table.cells().size() > width_ && !LooksLikeBases(pattern)) {
      Doubt(table.line(), Cat("the row has more cells than others, and its pattern is taken to be ",
                              Quote(pattern),
                              "; put quotes around a cell that holds the separator, "
                              "or give every column a heading"));
    } else if (file_.options.syntax != Syntax::kHex && FindLineEnd(pattern) < pattern.size()) {
      Doubt(table.line(), Cat("the line end inside the cell ", Quote(pattern),
                              " is part of the pattern; remove it, or write it as \\n"));
    }
  }

  // As `a{1` does, of `a{1,3}`. To a regular expression that is three ordinary characters.
  static bool EndsInsideCounts(std::string_view pattern) {
    const size_t brace = pattern.find_last_not_of("0123456789");
    return brace != std::string_view::npos && brace + 1 < pattern.size() && pattern[brace] == '{';
  }

  // Whether the row has a word that people put above a column, although it makes no header.
  bool HasHeading(const TableReader& table) const {
    if (name_column_ != kNoColumn && FindNameColumn(table.cells()) != kNoColumn) return true;
    return FindColumn(table.cells().subspan(pattern_column_, 1),
                      {"patterns", "sequences", "motif", "primer", "oligo", "probe", "regex",
                       "signature", "keyword", "query"}) != kNoColumn;
  }

  // A pattern or a name that happens to be "seq" makes its row the header.
  void CheckRowsAbove(uint64_t header_line) {
    TableReader table(file_.text.bytes, choice_.separator);
    while (table.Next() && table.line() < header_line) {
      if (table.line() < first_line_) continue;
      const bool like_data = !names_are_labelled_ && !first_is_bases_ &&
                             table.cells().size() == width_ && !table.cell(pattern_column_).empty();
      if (like_data || std::ranges::any_of(table.cells(), LooksLikeBases)) {
        DoubtHeader(header_line);
        return;
      }
    }
  }

  void CheckSeparator() {
    if (choice_.ambiguous) {
      Doubt(1,
            "both ';' and ',' could separate the cells, and ';' is taken; add a first line "
            "\"sep=;\" or \"sep=,\"");
    }
  }

  void DoubtHeader(uint64_t line) {
    Doubt(line, Cat("this row is taken as the header, so no pattern is read from it or from the "
                    "rows above it; if they hold patterns, ",
                    kAddHeader, " as the first row"));
  }

  // One misreading tends to show in many rows, so only its first sign is reported.
  void Doubt(uint64_t line, std::string_view message) {
    if (!std::exchange(warned_, true)) file_.Warn(line, message);
  }

  const ListFile& file_;
  const SeparatorChoice choice_;
  const uint64_t first_line_;  // The line below any that declares the separator.
  const TableSurvey survey_;
  ListBuilder builder_;

  bool has_header_ = false;
  std::vector<std::string> header_;
  size_t pattern_column_ = kNoColumn;
  size_t name_column_ = kNoColumn;
  bool names_are_labelled_ = false;
  size_t width_ = 0;  // The number of cells that a row is expected to have.

  bool warned_ = false;
  uint64_t patterns_ = 0;      // Counted only until there is a warning.
  std::string first_pattern_;  // Quoted for a message.
  uint64_t first_pattern_line_ = 0;
  bool first_is_bases_ = false;
  bool first_is_word_ = false;  // Whether it has a letter that is no nucleotide code.
};

}  // namespace

absl::StatusOr<ListEntries> ReadTableList(const ListFile& file) {
  return TableListReader(file).Read();
}

}  // namespace mpcmatch
