#include "common/base/suggest.h"

#include <algorithm>
#include <numeric>

#include <absl/strings/ascii.h>

namespace mpcmatch {
namespace {

// More edits than this make another name, however long the word is.
constexpr size_t kMostEdits = 3;
// Fewer letters than this begin too many names to point at one.
constexpr size_t kShortestPrefix = 3;

// The fewest insertions, deletions, changes and swaps of neighbours that turn `a` into `b`.
size_t EditDistance(std::string_view a, std::string_view b) {
  std::vector<size_t> older(b.size() + 1);
  std::vector<size_t> old(b.size() + 1);
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

// Lower is likelier. Absent if `word` is no slip for `name`.
std::optional<size_t> SlipCost(std::string_view word, std::string_view name) {
  const size_t allowed = std::min(kMostEdits, std::max(word.size(), name.size()) / 3);
  if (word.size() <= name.size() + allowed) {  // Bounds the work on a word of any size.
    if (const size_t edits = EditDistance(word, name); edits <= allowed) return edits;
  }
  if (word.size() >= kShortestPrefix && name.starts_with(word)) return kMostEdits + 1;
  return std::nullopt;
}

}  // namespace

std::optional<std::string> Nearest(std::string_view word, const std::vector<std::string>& known) {
  const std::string lower = absl::AsciiStrToLower(std::string(word));
  std::optional<std::string> nearest;
  size_t lowest = 0;
  for (const std::string& name : known) {
    const std::optional<size_t> cost = SlipCost(lower, absl::AsciiStrToLower(name));
    if (cost && (!nearest || *cost < lowest)) {
      nearest = name;
      lowest = *cost;
    }
  }
  return nearest;
}

}  // namespace mpcmatch
