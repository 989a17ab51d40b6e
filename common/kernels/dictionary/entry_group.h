// What lies behind Dictionary and DictionaryScanner: one pair of these for each group of entries.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "common/kernels/dictionary/dictionary.h"
#include "common/kernels/dictionary/entry_comparer.h"
#include "common/kernels/dictionary/table.h"

namespace mpcmatch {

// The groups take turns on a *window* of starts, which stays in the second-level cache meanwhile.
inline constexpr size_t kMaxWindowStarts = size_t{64} * 1024;

// A fallback that takes over keeps so many starts: the window at hand, and then enough to pay for
// reading as far as the longest entry reaches.
constexpr size_t FallbackStarts(size_t longest) {
  return kMaxWindowStarts + std::max(kMaxWindowStarts, longest);
}

inline bool IsLiteral(std::span<const Element> elements) {
  return std::ranges::all_of(elements, [](Element element) { return element.is_literal(); });
}

// The arguments of Dictionary::Compile. Copies refer to the same things.
struct EntryList {
  std::span<const Element> ElementsOf(uint32_t number) const {
    return elements.subspan(entries[number].begin, entries[number].size);
  }

  const Alphabet& alphabet;
  std::span<const Element> elements;
  std::span<const Dictionary::Entry> entries;
  const Histogram& histogram;
  MemoryBudget& memory;
  Dictionary::Hits hits = Dictionary::Hits::kCertain;
  EntryComparer comparer{alphabet};
};

// The numbers of the entries in a group, rising. Never empty.
using GroupMembers = Table<uint32_t>;

class GroupScanner {
 public:
  virtual ~GroupScanner() = default;

  // Appends the hits that start in [from, to). May give up once `out` holds more than
  // `max_hits`. The bounds on time hold while `from` never falls.
  // REQUIRES: the range is not empty, lies in the text, and has at most kMaxWindowStarts.
  virtual void List(size_t from, size_t to, size_t max_hits, std::vector<DictionaryHit>& out) = 0;
  virtual bool lists_in_order() const { return false; }
  virtual uint64_t fallbacks() const { return 0; }
};

// Thread-safe.
class EntryGroup {
 public:
  virtual ~EntryGroup() = default;

  virtual std::unique_ptr<GroupScanner> Start(std::string_view text) const = 0;
  // The size of a scanner's tables, which whoever starts a fallback reserves.
  virtual uint64_t ScannerBytes(size_t /*text_size*/) const { return 0; }
};

}  // namespace mpcmatch
