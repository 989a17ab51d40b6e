#include "common/kernels/star/chain_batch.h"

#include <algorithm>
#include <numeric>
#include <optional>

namespace mpcmatch {
namespace {

constexpr uint32_t kNoNextMatch = UINT32_MAX;
// An entry of a table costs about a sixteenth of a step that a chain takes alone.
constexpr size_t kMostEntriesPerChain = 16;
// All tables together: 4 MiB.
constexpr size_t kMostTableEntries = size_t{1} << 20;
// Looking for chains that have merged costs as much as a few steps.
constexpr size_t kStepsBetweenMerges = 32;

}  // namespace

std::vector<ChainBatch::Place> ChainBatch::Follow(size_t piece, std::vector<uint32_t> offsets,
                                                  size_t to) {
  std::vector<Place> places(offsets.size());
  // Chains that have merged share one of `offsets`. This is the first of each such group.
  std::vector<uint32_t> firsts(offsets.size());
  std::iota(firsts.begin(), firsts.end(), 0);
  size_t moving = places.size();
  const auto stop_last_group = [&](uint32_t offset) {
    std::fill(places.begin() + firsts.back(), places.begin() + moving, Place{piece, offset});
    moving = firsts.back();
    firsts.pop_back();
    offsets.pop_back();
  };
  const auto merge_groups = [&] {
    size_t kept = 0;
    for (size_t i = 0; i < offsets.size(); ++i) {
      if (kept > 0 && offsets[i] == offsets[kept - 1]) continue;
      firsts[kept] = firsts[i];
      offsets[kept++] = offsets[i];
    }
    firsts.resize(kept);
    offsets.resize(kept);
  };

  for (size_t steps = 0; !offsets.empty() && !pieces_.IsPastEnd(piece); ++steps, ++piece) {
    if (steps % kStepsBetweenMerges == 0) merge_groups();
    if (offsets.back() - offsets.front() > kMostEntriesPerChain * (offsets.size() - 1) ||
        offsets.size() == 1)
      break;
    const Table& table = TableFor(piece, offsets.front(), offsets.back(), to);
    while (!offsets.empty() && table.ends[offsets.back() - table.begin] == kNoNextMatch)
      stop_last_group(offsets.back());
    LookUpAll(offsets, table.ends.data(), table.begin);
  }
  while (!offsets.empty()) stop_last_group(offsets.back());
  tables_.clear();
  entries_ = 0;
  return places;
}

const ChainBatch::Table& ChainBatch::TableFor(size_t piece, size_t first, size_t last, size_t to) {
  if (entries_ > kMostTableEntries) {
    tables_.clear();
    entries_ = 0;
  }
  const auto [entry, is_new] = tables_.try_emplace(AsBytes(pieces_.ElementsOf(piece)));
  Table& table = entry->second;
  if (last < table.begin + table.ends.size()) return table;
  // A piece that has come twice will come again, when the chains have moved on.
  const size_t limit = std::min(last + (is_new ? 0 : last - first), to) + 1;
  entries_ += limit - first - table.ends.size();
  table.begin = first;
  Fill(table, piece, limit, to);
  return table;
}

void ChainBatch::Fill(Table& table, size_t piece, size_t limit, size_t to) {
  PieceScanner scanner(pieces_.Matcher(piece), text_.substr(0, to));
  found_.clear();
  scanner.List(table.begin, limit - 1, found_);
  if (const std::optional<Span> next = scanner.Find(limit - 1, to))
    found_.push_back({limit - 1, next->end});
  // Ends never fall, so the first match from an offset on is the one that ends earliest.
  table.ends.assign(limit - table.begin, kNoNextMatch);
  for (const Span& match : found_) table.ends[match.start - table.begin] = match.end;
  uint32_t end = kNoNextMatch;
  for (size_t i = table.ends.size(); i-- > 0;) table.ends[i] = end = std::min(end, table.ends[i]);
}

}  // namespace mpcmatch
