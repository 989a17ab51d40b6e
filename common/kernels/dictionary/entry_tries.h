// Verifies all the entries that share a key at once.
//
// Thousands may share one, as the addresses of one web site do, and comparing each with the text
// would take thousands of steps for one candidate. In a compacted trie (Morrison's Patricia) a
// common prefix is compared once, and the next byte of the text picks the branch. For `cart`,
// `carton` and `car?o`, the root compares `car`; a `t` then leads to the node where `cart` ends,
// and on to `carton`. Branches for `?` and sets are followed too, if they accept the byte.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "common/kernels/dictionary/entry_group.h"

namespace mpcmatch {

class EntryTries {
 public:
  // A node that a walk has yet to visit, and how many elements have matched on the way to it.
  struct Branch {
    uint32_t node;
    uint32_t depth;
  };

  // Trie i holds the entries numbers[ends[i - 1], ends[i]).
  static absl::StatusOr<EntryTries> Build(const EntryList& list, Table<uint32_t> numbers,
                                          std::span<const uint32_t> ends);

  // Appends the hits at `start` of the entries in `trie`. Returns the work, in the units of
  // WorkBudget. `stack` is scratch space, and empty before and after.
  size_t Walk(const EntryList& list, uint32_t trie, std::string_view text, uint32_t start,
              std::vector<Branch>& stack, std::vector<DictionaryHit>& out) const;

  // The second reads what the first fetches.
  void PrefetchRoot(uint32_t trie) const { __builtin_prefetch(&nodes_[trie]); }
  void PrefetchBelowRoot(const EntryList& list, uint32_t trie) const {
    const Node& root = nodes_[trie];
    __builtin_prefetch(list.elements.data() + root.begin);
    __builtin_prefetch(nodes_.data() + root.first_child);
    __builtin_prefetch(numbers_.data() + root.first);
  }

 private:
  struct Node {
    uint32_t begin;  // Of the elements of an entry below it.
    uint32_t depth;  // So many elements are common to the entries below it.
    // The entries numbers_[first, last) end here. Until it is expanded, those are all below it.
    uint32_t first;
    uint32_t last;
    uint32_t first_child;  // The children are neighbours, by rising symbol: literals come first.
    uint16_t children;
    Symbol symbol;  // The one that leads here.
  };

  // Finds where the entries below `node` part, and writes its children from `first_child` on.
  void Expand(const EntryList& list, Node& node, uint32_t first_child);

  Table<uint32_t> numbers_;  // Those of each trie are sorted by their elements.
  Table<Node> nodes_;        // The roots come first.
};

}  // namespace mpcmatch
