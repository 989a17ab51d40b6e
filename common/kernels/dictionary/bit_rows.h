// Finds short entries that match too often for any prefilter, such as the sites of restriction
// enzymes, whatever sets and gaps they have.
//
// This is the bit-vector scheme of packet classifiers (Lakshman and Stiliadis, 1998). For each
// offset and byte, a *row* has one bit for each entry: whether the entry accepts that byte there,
// or has ended before. The AND of the rows that the text picks leaves the entries that match. For
// `GAT`, `G?C` and `GA`, the text `GAC` picks 111, 111 and 011, so the last two match. A start
// takes at most depth * entries / (bits of a vector) steps on any text, and nothing needs
// verifying.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "common/kernels/dictionary/entry_group.h"

namespace mpcmatch {

// Every start pays for the longest entry, and for all of them. With this many entries, one word
// tells which words of a row are not zero.
inline constexpr size_t kMaxBitRowsDepth = 32;
inline constexpr size_t kMaxBitRowsEntries = 4096;

// REQUIRES: the members are within those limits.
absl::StatusOr<std::unique_ptr<const EntryGroup>> CompileBitRows(const EntryList& list,
                                                                 GroupMembers members);

// A cache line of a row, and the widest vector that works on it.
struct alignas(64) RowLine {
  static constexpr size_t kWords = 8;
  uint64_t words[kWords];
};

// The rows lie in *planes*, one for each offset, or for each pair of offsets if the entries tell
// few bytes apart.
struct RowPlanes {
  Table<RowLine> lines;
  size_t planes = 0;
  size_t bytes_per_plane = 1;  // Of the text.
  size_t plane_words = 0;
  size_t row_words = 0;  // A whole number of lines.
};

// So many starts share the cost of stepping through the planes.
inline constexpr size_t kRowStartsTogether = 4;

// Appends the hits at `count` starts from `from` on, in order. The text at `from + i` picks the row
// that begins picks[i] words into a plane. Bit j stands for the entry numbers[j].
// REQUIRES: `picks` reaches as far as kRowStartsTogether more starts would need.
void ListRowHits(const RowPlanes& rows, const uint32_t* picks, std::span<const uint32_t> numbers,
                 uint32_t from, size_t count, std::vector<DictionaryHit>& out);

}  // namespace mpcmatch
