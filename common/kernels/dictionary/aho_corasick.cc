#include "common/kernels/dictionary/aho_corasick.h"

#include <algorithm>
#include <array>
#include <utility>

namespace mpcmatch {
namespace {

size_t CommonSuffix(std::span<const Element> a, std::span<const Element> b) {
  const size_t limit = std::min(a.size(), b.size());
  size_t size = 0;
  while (size < limit && a.rbegin()[size].symbol() == b.rbegin()[size].symbol()) ++size;
  return size;
}

class AhoCorasick final : public EntryGroup {
 public:
  explicit AhoCorasick(const EntryList& list) : list_(list) {}

  absl::Status Build(const GroupMembers& members) {
    MPC_ASSIGN_OR_RETURN(outputs_, Table<Output>::Allocate(members.size() + 1, list_.memory));
    MPC_ASSIGN_OR_RETURN(auto paths, Table<Path>::Allocate(members.size(), list_.memory));
    for (size_t i = 0; i < paths.size(); ++i) paths[i] = {.entry = members[i], .node = 0};
    std::ranges::sort(paths, [&](Path a, Path b) { return Precedes(a.entry, b.entry); });
    uint64_t nodes = 1;
    std::span<const Element> previous;
    for (const Path path : paths) {
      const std::span elements = list_.ElementsOf(path.entry);
      nodes += elements.size() - CommonSuffix(std::exchange(previous, elements), elements);
      longest_ = std::max(longest_, elements.size());
    }
    if (nodes > UINT32_MAX) return absl::ResourceExhaustedError("the automaton is too large");
    MPC_ASSIGN_OR_RETURN(nodes_, Table<Node>::Allocate(nodes, list_.memory));
    AddLevels(paths);
    return absl::OkStatus();
  }

  std::unique_ptr<GroupScanner> Start(std::string_view text) const override {
    return std::make_unique<Scanner>(*this, text);
  }

  uint64_t ScannerBytes(size_t text_size) const override {
    return sizeof(uint32_t) * std::min(text_size, FallbackStarts(longest_));
  }

 private:
  struct Node {
    uint32_t first_child = 0;  // The children are neighbours, by rising letter.
    uint32_t failure = 0;
    uint32_t output = 0;  // The first of a list, or 0 for none.
    uint16_t children = 0;
    uint8_t letter = 0;  // The one that leads here.
  };
  struct Output {
    uint32_t entry;
    uint32_t next;
  };
  // An entry on its way into the trie.
  struct Path {
    uint32_t entry;
    uint32_t node;
  };

  class Scanner final : public GroupScanner {
   public:
    Scanner(const AhoCorasick& automaton, std::string_view text)
        : automaton_(automaton), text_(text) {}

    void List(size_t from, size_t to, size_t max_hits, std::vector<DictionaryHit>& out) override {
      if (from < first_start_ || to > first_start_ + outputs_.size()) Read(from);
      for (uint32_t start = from; start < to && out.size() <= max_hits; ++start) {
        for (uint32_t i = outputs_[start - first_start_]; i != 0; i = automaton_.outputs_[i].next) {
          out.push_back({start, automaton_.outputs_[i].entry});
        }
      }
    }

   private:
    void Read(size_t from) {
      const std::string_view rest = text_.substr(from);
      first_start_ = from;
      outputs_.resize(std::min(rest.size(), FallbackStarts(automaton_.longest_)));
      uint32_t node = 0;
      for (size_t i = std::min(rest.size(), outputs_.size() + automaton_.longest_); i-- > 0;) {
        node = automaton_.Next(node, automaton_.list_.alphabet.Fold(rest[i]));
        if (i < outputs_.size()) outputs_[i] = automaton_.nodes_[node].output;
      }
    }

    const AhoCorasick& automaton_;
    const std::string_view text_;
    size_t first_start_ = 0;
    std::vector<uint32_t> outputs_;  // For each start from there on.
  };

  // By the reversed elements. Equal entries go by falling number, so that their list rises.
  bool Precedes(uint32_t a, uint32_t b) const {
    const std::span x = list_.ElementsOf(a);
    const std::span y = list_.ElementsOf(b);
    const size_t i = CommonSuffix(x, y);
    if (i < std::min(x.size(), y.size())) return x.rbegin()[i].symbol() < y.rbegin()[i].symbol();
    return x.size() == y.size() ? a > b : x.size() < y.size();
  }

  // Extends all the sorted `paths` a letter at a time. A failure link leads to a shallower node,
  // whose children and outputs are therefore complete.
  void AddLevels(std::span<Path> paths) {
    uint32_t last_node = 0;
    uint32_t last_output = 0;
    for (size_t depth = 1; !paths.empty(); ++depth) {
      size_t unfinished = 0;
      for (const Path path : paths) {
        const std::span elements = list_.ElementsOf(path.entry);
        const uint8_t letter = elements[elements.size() - depth].symbol();
        Node& parent = nodes_[path.node];
        if (parent.children == 0 || nodes_[last_node].letter != letter) {
          const uint32_t failure = depth == 1 ? 0 : Next(parent.failure, letter);
          nodes_[++last_node] = {
              .failure = failure, .output = nodes_[failure].output, .letter = letter};
          if (parent.children++ == 0) parent.first_child = last_node;
          if (depth == 1) from_root_[letter] = last_node;
        }
        if (depth < elements.size()) {
          paths[unfinished++] = {path.entry, last_node};
        } else {
          outputs_[++last_output] = {path.entry, nodes_[last_node].output};
          nodes_[last_node].output = last_output;
        }
      }
      paths = paths.first(unfinished);
    }
  }

  uint32_t Next(uint32_t node, uint8_t letter) const {
    for (; node != 0; node = nodes_[node].failure) {
      uint32_t child = nodes_[node].first_child;
      uint32_t count = nodes_[node].children;
      if (count == 0) continue;
      for (; count > 1; count -= count / 2) {
        child += nodes_[child + count / 2].letter <= letter ? count / 2 : 0;
      }
      if (nodes_[child].letter == letter) return child;
    }
    return from_root_[letter];
  }

  const EntryList list_;
  size_t longest_ = 0;
  Table<Node> nodes_;  // By depth, from the root.
  Table<Output> outputs_;
  std::array<uint32_t, 256> from_root_{};
};

}  // namespace

absl::StatusOr<std::unique_ptr<const EntryGroup>> CompileAhoCorasick(const EntryList& list,
                                                                     const GroupMembers& members) {
  auto automaton = std::make_unique<AhoCorasick>(list);
  MPC_RETURN_IF_ERROR(automaton->Build(members));
  return automaton;
}

}  // namespace mpcmatch
