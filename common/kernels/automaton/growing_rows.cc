#include "common/kernels/automaton/growing_rows.h"

#include <algorithm>
#include <functional>
#include <iterator>

#include "common/pattern/rewrites.h"

namespace mpcmatch {
namespace {

// Rows multiply at each choice that they are carried through.
constexpr size_t kMostGrownRows = 16;
// The characters of a larger set are spelled in too many ways to make rows of.
constexpr size_t kMostSpelledRanges = 8;

void CloseRows(GrowingRows& rows) {
  for (GrowingRow& row : rows) row.closed = true;
}

// One row that matches wherever one of `rows` does.
GrowingRow MergeRows(const GrowingRows& rows) {
  GrowingRow merged = rows.front();
  for (const GrowingRow& row : rows) {
    merged.closed |= row.closed || row.sets.size() != merged.sets.size();
    merged.sets.resize(std::min(merged.sets.size(), row.sets.size()));
    for (size_t i = 0; i < merged.sets.size(); ++i) merged.sets[i] |= row.sets[i];
  }
  return merged;
}

void GrowRows(GrowingRows& rows, const Expression& node);

void GrowBySet(GrowingRows& rows, const Expression& node) {
  const CharacterSet& set = node.set();
  if (!set.code_points.empty() && set.code_points.size() <= kMostSpelledRanges &&
      !set.HasNonAsciiByte()) {
    return GrowRows(rows, SpelledInUtf8(node));
  }
  for (GrowingRow& row : rows) {
    if (row.closed) continue;
    row.sets.push_back(BytesIn(set));
    row.closed = !set.code_points.empty() || row.sets.size() == kLongestFactor;
  }
}

// Grows a copy of the open rows in each of `ways` ways.
template <typename Grow>
void GrowEachWay(GrowingRows& rows, size_t ways, Grow grow) {
  GrowingRows open;
  std::ranges::copy_if(rows, std::back_inserter(open), std::not_fn(&GrowingRow::closed));
  std::erase_if(rows, std::not_fn(&GrowingRow::closed));
  for (size_t way = 0; way < ways; ++way) {
    GrowingRows grown = open;
    grow(grown, way);
    std::ranges::move(grown, std::back_inserter(rows));
    if (rows.size() > kMostGrownRows) rows = {MergeRows(rows)};
  }
}

void GrowRows(GrowingRows& rows, const Expression& node) {
  if (AllClosed(rows)) return;
  switch (node.kind()) {
    case Expression::Kind::kSet:
      return GrowBySet(rows, node);
    case Expression::Kind::kAssertion:
      return;
    case Expression::Kind::kSequence:
      for (const Expression& part : node.parts()) GrowRows(rows, part);
      return;
    case Expression::Kind::kChoice:
      return GrowEachWay(rows, node.parts().size(), [&](GrowingRows& grown, size_t way) {
        GrowRows(grown, node.parts()[way]);
      });
    case Expression::Kind::kRepeat:
      return GrowByCopies(rows, node.body(), node.counts());
  }
}

}  // namespace

bool AllClosed(const GrowingRows& rows) { return std::ranges::all_of(rows, &GrowingRow::closed); }

ByteSet BytesIn(const CharacterSet& set) {
  return set.code_points.empty() ? set.bytes : set.bytes | ByteRange(kFirstNonAscii, 0xFF);
}

void GrowByCopies(GrowingRows& rows, const Expression& body, Counts counts) {
  for (uint32_t copy = 0; copy < counts.min && !AllClosed(rows); ++copy) {
    GrowRows(rows, body);
    if (body.shortest() == 0) CloseRows(rows);
  }
  if (counts.exact() || AllClosed(rows)) return;
  const uint64_t ways = uint64_t{counts.max} - counts.min + 1;
  if (ways * rows.size() > kMostGrownRows || (ways > 2 && !body.is_set())) return CloseRows(rows);
  GrowEachWay(rows, ways, [&](GrowingRows& grown, size_t more) {
    for (size_t copy = 0; copy < more; ++copy) GrowRows(grown, body);
  });
}

}  // namespace mpcmatch
