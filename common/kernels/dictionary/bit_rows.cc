#include "common/kernels/dictionary/bit_rows.h"

#include <algorithm>
#include <array>
#include <utility>

#include "common/kernels/symbols.h"
#include "common/pattern/character_set.h"

namespace mpcmatch {
namespace {

// Pairs halve the steps, and square the rows. This admits the IUPAC codes, of whose 289 pairs a
// genome brings only 16 into the cache.
constexpr size_t kMaxPairedClasses = 18;
// The rows are picked for so many starts at a time, beside which the overlap is small.
constexpr size_t kRowChunkStarts = 256;

// Bytes that no entry tells apart are in one class.
struct ByteClasses {
  // One more class, which no element accepts, stands for the end of the text.
  size_t size() const { return examples.size() + 1; }
  size_t past_end() const { return examples.size(); }

  std::array<uint8_t, 256> of_byte{};
  std::vector<uint8_t> examples;
};

ByteClasses ClassesFor(const EntryList& list, const GroupMembers& members) {
  std::vector<bool> seen(list.alphabet.symbol_count());
  std::vector<Symbol> symbols;
  for (const uint32_t number : members) {
    for (const Element element : list.ElementsOf(number)) {
      if (!seen[element.symbol()]) symbols.push_back(element.symbol());
      seen[element.symbol()] = true;
    }
  }
  ByteClasses classes;
  for (const ByteSet& group : GroupsToldApart(list.alphabet, symbols)) {
    classes.examples.emplace_back();
    ForEachByte(group, [&classes](uint8_t byte) {
      classes.of_byte[byte] = classes.examples.size() - 1;
      classes.examples.back() = byte;
    });
  }
  return classes;
}

absl::StatusOr<RowPlanes> AllocatePlanes(size_t planes, size_t bytes_per_plane, size_t rows,
                                         size_t entries, MemoryBudget& memory) {
  const size_t lines = (entries - 1) / (64 * RowLine::kWords) + 1;
  MPC_ASSIGN_OR_RETURN(auto table, Table<RowLine>::Allocate(planes * rows * lines, memory));
  return RowPlanes{.lines = std::move(table),
                   .planes = planes,
                   .bytes_per_plane = bytes_per_plane,
                   .plane_words = rows * lines * RowLine::kWords,
                   .row_words = lines * RowLine::kWords};
}

uint64_t& RowWord(RowPlanes& rows, size_t plane, size_t row, size_t word) {
  const size_t index = plane * rows.plane_words + row * rows.row_words + word;
  return rows.lines[index / RowLine::kWords].words[index % RowLine::kWords];
}

// A plane for each offset, and an even number of them.
absl::StatusOr<RowPlanes> SinglePlanes(const EntryList& list, const GroupMembers& members,
                                       const ByteClasses& classes) {
  size_t depth = 0;
  for (const uint32_t number : members) depth = std::max(depth, list.ElementsOf(number).size());
  depth += depth % 2;
  MPC_ASSIGN_OR_RETURN(RowPlanes rows,
                       AllocatePlanes(depth, 1, classes.size(), members.size(), list.memory));
  for (size_t i = 0; i < members.size(); ++i) {
    const std::span elements = list.ElementsOf(members[i]);
    for (size_t offset = 0; offset < depth; ++offset) {
      for (size_t row = 0; row < classes.size(); ++row) {
        const bool passes =
            offset >= elements.size() ||
            (row != classes.past_end() &&
             list.alphabet.Accepts(elements[offset].symbol(), classes.examples[row]));
        if (passes) RowWord(rows, offset, row, i / 64) |= uint64_t{1} << (i % 64);
      }
    }
  }
  return rows;
}

absl::StatusOr<RowPlanes> PairPlanes(RowPlanes singles, size_t classes, MemoryBudget& memory) {
  MPC_ASSIGN_OR_RETURN(RowPlanes pairs, AllocatePlanes(singles.planes / 2, 2, classes * classes,
                                                       64 * singles.row_words, memory));
  for (size_t plane = 0; plane < pairs.planes; ++plane) {
    for (size_t row = 0; row < classes * classes; ++row) {
      for (size_t word = 0; word < pairs.row_words; ++word) {
        RowWord(pairs, plane, row, word) = RowWord(singles, 2 * plane, row / classes, word) &
                                           RowWord(singles, 2 * plane + 1, row % classes, word);
      }
    }
  }
  return pairs;
}

struct BitRowsGroup final : EntryGroup {
  std::unique_ptr<GroupScanner> Start(std::string_view text) const override;

  GroupMembers members;
  ByteClasses classes;
  RowPlanes rows;
};

class BitRowsScanner final : public GroupScanner {
 public:
  BitRowsScanner(const BitRowsGroup& group, std::string_view text) : group_(group), text_(text) {}

  void List(size_t from, size_t to, size_t max_hits, std::vector<DictionaryHit>& out) override {
    const RowPlanes& rows = group_.rows;
    const size_t overlap = kRowStartsTogether + rows.planes * rows.bytes_per_plane;
    // How far a pick moves for each class of its own byte, and of the next.
    const bool paired = rows.bytes_per_plane == 2;
    const uint32_t own_step = rows.row_words * (paired ? group_.classes.size() : 1);
    const uint32_t next_step = paired ? rows.row_words : 0;
    std::array<uint32_t, kRowChunkStarts + kRowStartsTogether + kMaxBitRowsDepth + 1> picks;
    for (; from < to && out.size() <= max_hits; from += kRowChunkStarts) {
      const size_t count = std::min(kRowChunkStarts, to - from);
      const size_t needed = count + overlap;
      uint32_t* next = picks.data();
      for (const uint8_t byte : text_.substr(from, needed + 1)) {
        *next++ = group_.classes.of_byte[byte];
      }
      std::fill(next, picks.data() + needed + 1, group_.classes.past_end());
      for (size_t i = 0; i < needed; ++i) picks[i] = picks[i] * own_step + picks[i + 1] * next_step;
      ListRowHits(rows, picks.data(), group_.members, from, count, out);
    }
  }

  bool lists_in_order() const override { return true; }

 private:
  const BitRowsGroup& group_;
  const std::string_view text_;
};

std::unique_ptr<GroupScanner> BitRowsGroup::Start(std::string_view text) const {
  return std::make_unique<BitRowsScanner>(*this, text);
}

}  // namespace

absl::StatusOr<std::unique_ptr<const EntryGroup>> CompileBitRows(const EntryList& list,
                                                                 GroupMembers members) {
  auto group = std::make_unique<BitRowsGroup>();
  group->classes = ClassesFor(list, members);
  MPC_ASSIGN_OR_RETURN(group->rows, SinglePlanes(list, members, group->classes));
  if (group->classes.size() <= kMaxPairedClasses) {
    MPC_ASSIGN_OR_RETURN(group->rows,
                         PairPlanes(std::move(group->rows), group->classes.size(), list.memory));
  }
  group->members = std::move(members);
  return group;
}

}  // namespace mpcmatch
