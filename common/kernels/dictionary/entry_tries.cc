#include "common/kernels/dictionary/entry_tries.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {
namespace {

// In the units of WorkBudget: a node costs a mispredicted branch or two.
constexpr size_t kTrieNodeWork = 10;

size_t CommonPrefix(std::span<const Element> a, std::span<const Element> b) {
  const auto same = [](Element x, Element y) { return x.symbol() == y.symbol(); };
  return std::ranges::mismatch(a, b, same).in1 - a.begin();
}

// Sorts entries by their symbols, and equal ones by number. Returns how many different ones there
// are.
size_t SortByElements(const EntryList& list, std::span<uint32_t> numbers) {
  const auto compare = [&](uint32_t a, uint32_t b) {
    const std::span x = list.ElementsOf(a);
    const std::span y = list.ElementsOf(b);
    const size_t i = CommonPrefix(x, y);
    return i < std::min(x.size(), y.size()) ? x[i].symbol() <=> y[i].symbol()
                                            : x.size() <=> y.size();
  };
  std::ranges::sort(numbers, [&](uint32_t a, uint32_t b) {
    const auto order = compare(a, b);
    return std::is_eq(order) ? a < b : std::is_lt(order);
  });
  size_t different = 1;
  for (size_t i = 1; i < numbers.size(); ++i) {
    different += std::is_neq(compare(numbers[i - 1], numbers[i])) ? 1 : 0;
  }
  return different;
}

}  // namespace

absl::StatusOr<EntryTries> EntryTries::Build(const EntryList& list, Table<uint32_t> numbers,
                                             std::span<const uint32_t> ends) {
  const auto begin_of = [&](size_t trie) { return trie == 0 ? 0 : ends[trie - 1]; };
  size_t max_nodes = 0;  // Each node ends an entry or has two children.
  for (size_t trie = 0; trie < ends.size(); ++trie) {
    const std::span members(numbers.data() + begin_of(trie), numbers.data() + ends[trie]);
    max_nodes += 2 * SortByElements(list, members) - 1;
  }
  EntryTries tries;
  tries.numbers_ = std::move(numbers);
  MPC_ASSIGN_OR_RETURN(tries.nodes_, Table<Node>::Allocate(max_nodes, list.memory));
  for (size_t trie = 0; trie < ends.size(); ++trie) {
    tries.nodes_[trie] = {.first = begin_of(trie), .last = ends[trie]};
  }
  // Trie by trie, so that its entries are still in the cache and its nodes lie together.
  for (size_t trie = 0, count = ends.size(); trie < ends.size(); ++trie) {
    size_t next = count;
    for (size_t i = trie; i < count; i = next++) {
      tries.Expand(list, tries.nodes_[i], count);
      count += tries.nodes_[i].children;
    }
  }
  return tries;
}

void EntryTries::Expand(const EntryList& list, Node& node, uint32_t first_child) {
  const auto elements_at = [&](uint32_t i) { return list.ElementsOf(numbers_[i]); };
  const uint32_t end = node.last;
  node.begin = list.entries[numbers_[node.first]].begin;
  node.depth += CommonPrefix(elements_at(node.first).subspan(node.depth),
                             elements_at(end - 1).subspan(node.depth));
  node.last = node.first;
  while (node.last < end && elements_at(node.last).size() == node.depth) ++node.last;
  node.first_child = first_child;
  for (uint32_t i = node.last; i < end;) {
    const uint32_t first = i;
    const Symbol symbol = elements_at(i)[node.depth].symbol();
    while (i < end && elements_at(i)[node.depth].symbol() == symbol) ++i;
    nodes_[first_child + node.children++] = {
        .depth = node.depth + 1, .first = first, .last = i, .symbol = symbol};
  }
}

size_t EntryTries::Walk(const EntryList& list, uint32_t trie, std::string_view text, uint32_t start,
                        std::vector<Branch>& stack, std::vector<DictionaryHit>& out) const {
  text.remove_prefix(start);
  size_t work = 0;
  for (stack.push_back({trie, 0}); !stack.empty();) {
    const Node& node = nodes_[stack.back().node];
    const size_t known = stack.back().depth;
    stack.pop_back();
    work += kTrieNodeWork;
    if (node.depth > text.size()) continue;
    const std::span rest = list.elements.subspan(node.begin + known, node.depth - known);
    const size_t accepted = list.comparer.AcceptedPrefix(rest, text.data() + known);
    work += accepted;
    if (accepted < rest.size()) continue;
    for (uint32_t i = node.first; i < node.last; ++i) out.push_back({start, numbers_[i]});
    if (node.depth == text.size()) continue;

    const uint8_t byte = text[node.depth];
    const Node* const first = nodes_.data() + node.first_child;
    const Node* last = first + node.children;
    const auto follow = [&](const Node* child) {
      stack.push_back({static_cast<uint32_t>(child - nodes_.data()), node.depth + 1});
    };
    for (; last > first && last[-1].symbol >= kAnySymbol; --last, ++work) {
      if (list.alphabet.Accepts(last[-1].symbol, byte)) follow(last - 1);
    }
    const Symbol literal = list.alphabet.Fold(byte);
    const Node* child = std::ranges::lower_bound(first, last, literal, {}, &Node::symbol);
    if (child < last && child->symbol == literal) follow(child);
  }
  return work;
}

}  // namespace mpcmatch
