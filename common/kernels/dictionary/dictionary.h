// Finds every occurrence of many patterns of fixed length, the *entries*, in bytes that are in
// memory. Knows nothing of records.
//
// One search for each entry would read the text as often as there are entries. So the entries are
// sorted into a few *groups* of like length and kind (grouping.h), and each group reads the text
// once, by the method that suits it: mostly a prefilter and verification (filtered_group.h), a
// table of bits for short entries that match everywhere (bit_rows.h), and a scan of its own for an
// entry that has few like it (separate_group.h). With the entries 0: `he`, 1: `she` and 2: `h?r`,
// the text `ushers` has the hits (start 1, entry 1), (2, 0) and (2, 2).
//
// What is bounded, for one scanner and any text, besides the sorting of the hits:
// - Literal entries take O(text + hits) together. The automaton that ensures it is built once for
//   all scanners, and only when verification has wasted about as much time as that takes.
// - Entries with `?` or sets take at most a constant times what a PieceScanner for each would. And
//   at one start, those that share a key and a prefix have that prefix compared once.
// Both need tables that are reserved when they are first called for. While the budget refuses them,
// the hits are the same, but a start may cost as many steps as the entries have elements that match
// there, with shared prefixes counted once.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "common/base/memory_budget.h"
#include "common/base/status.h"
#include "common/block/block.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

class EntryGroup;
class GroupScanner;

// Compiled entries. Immutable and thread-safe.
class Dictionary {
 public:
  // Stands for elements[begin, begin + size), where size >= 1. Its number is its index. Entries may
  // be equal, and each then has its own hits.
  struct Entry {
    uint32_t begin;
    uint32_t size;
  };

  // A caller that tests each hit anyway may take a few false ones, where only a hash has matched.
  // That spares two misses of the cache for each.
  enum class Hits { kCertain, kLikely };

  // `alphabet`, `elements`, `histogram` and `memory` must outlive the dictionary. Takes no notice
  // of `+`. `histogram` guides speed only, and may be all zeros. Every table, temporary or not, is
  // reserved from `memory` before it is allocated; RESOURCE_EXHAUSTED if they do not fit.
  static absl::StatusOr<std::unique_ptr<const Dictionary>> Compile(
      const Alphabet& alphabet, std::span<const Element> elements, std::vector<Entry> entries,
      const Histogram& histogram, MemoryBudget& memory, Hits hits = Hits::kCertain);

  ~Dictionary();

  const Entry& entry(uint32_t number) const { return entries_[number]; }
  std::span<const Entry> entries() const { return entries_; }

 private:
  friend class DictionaryScanner;

  Dictionary(std::vector<Entry> entries, MemoryBudget::Reservation reservation);

  MemoryBudget::Reservation reservation_;
  std::vector<Entry> entries_;
  std::vector<std::unique_ptr<const EntryGroup>> groups_;
};

// An occurrence of an entry.
struct DictionaryHit {
  uint32_t start;
  uint32_t entry;

  friend auto operator<=>(const DictionaryHit&, const DictionaryHit&) = default;
};

// Searches one text. Costs a small allocation for each group; used by one thread at a time.
class DictionaryScanner {
 public:
  // `dictionary` and `text` must outlive the scanner. REQUIRES: `text` is shorter than 4 GiB.
  DictionaryScanner(const Dictionary& dictionary, std::string_view text);
  DictionaryScanner(DictionaryScanner&&) noexcept;
  DictionaryScanner& operator=(DictionaryScanner&&) noexcept;
  ~DictionaryScanner();

  // Appends, by start and then entry, every occurrence that lies wholly in the text and starts in
  // [from, reached), and returns `reached`, where from < reached <= limit. It stops short of
  // `limit` only when it has appended `max_hits`, and then completes the hits of that last start.
  // REQUIRES: from < limit, and `from` never falls between calls. It may jump ahead.
  size_t List(size_t from, size_t limit, size_t max_hits, std::vector<DictionaryHit>& out);

  // How often a method with a worst-case bound has taken over from a prefilter.
  uint64_t fallbacks() const;

 private:
  // Fills the window with the hits of some starts from `from` on, but before `limit`.
  void FillWindow(size_t from, size_t limit);
  // The same for exactly [from, to). False if they are more than `max_hits`.
  bool TryWindow(size_t from, size_t to, size_t max_hits);

  size_t text_size_;
  std::vector<std::unique_ptr<GroupScanner>> scanners_;
  std::vector<DictionaryHit> window_hits_;  // In order, of the starts in the window.
  size_t window_from_ = 0;
  size_t window_to_ = 0;
  size_t window_size_;  // For the next one. It shrinks where hits are dense.
};

}  // namespace mpcmatch
