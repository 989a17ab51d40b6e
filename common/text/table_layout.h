// Works out how a table of patterns is laid out: its separator, its header and its columns.
#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <string_view>

namespace mpcmatch {

// In the order of preference: the earlier ones are less likely to stand inside a cell.
inline constexpr std::array<char, 3> kTableSeparators = {'\t', ';', ','};

inline constexpr size_t kNoColumn = SIZE_MAX;

using TableRow = std::span<const std::string_view>;

// The column of the first of `words` that is a cell of `row`, in any case; else kNoColumn.
size_t FindColumn(TableRow row, std::initializer_list<std::string_view> words);

// A row is a header if it has a column of patterns.
inline size_t FindPatternColumn(TableRow row) {
  return FindColumn(row, {"pattern", "sequence", "seq"});
}
inline size_t FindNameColumn(TableRow row) { return FindColumn(row, {"name", "id"}); }

// Whether `row` has several filled cells, other than by a cut through a repeat such as "A{1,3}".
bool IsSplitRow(TableRow row);

// The separator that the extension before any suffix of compression stands for.
std::optional<char> SeparatorByExtension(std::string_view path);

// The separator that a first line such as "sep=;" declares, as Excel reads it.
std::optional<char> DeclaredSeparator(std::string_view text);

// Whether `text` declares a separator, or starts with a header that could be nothing else.
bool IsPlainlyTable(std::string_view text);

struct SeparatorChoice {
  char separator = 0;  // kNoSeparator for a table of one column.
  // Whether a comma would fit the rows as well as the semicolon that was chosen.
  bool ambiguous = false;
};

SeparatorChoice ChooseSeparator(std::string_view path, std::string_view text);

}  // namespace mpcmatch
