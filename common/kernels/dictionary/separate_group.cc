#include "common/kernels/dictionary/separate_group.h"

#include <algorithm>
#include <utility>

#include "common/kernels/scan/piece_matcher.h"

namespace mpcmatch {
namespace {

// What a PieceMatcher holds, rounded up: its probes, and the tables of its verifier.
constexpr uint64_t kPieceMatcherBytes = 2048;
constexpr uint64_t kVerifierBytesPerElement = 2;
constexpr uint64_t kVerifierBytesPerSet = 4;
constexpr uint64_t kPieceScannerBytes = 256;
// In a text this short, comparing at every start is faster than making a scanner.
constexpr size_t kMaxComparedText = 96;

struct SeparateEntry {
  uint32_t number;
  Table<Element> without_plus;  // Empty unless the entry has a `+`, which a matcher would heed.
  PieceMatcher matcher;
};

struct SeparateGroup final : EntryGroup {
  explicit SeparateGroup(const EntryList& list) : list(list) {}

  std::unique_ptr<GroupScanner> Start(std::string_view text) const override;
  uint64_t ScannerBytes(size_t /*text_size*/) const override {
    return kPieceScannerBytes * entries.size();
  }

  const EntryList list;
  MemoryBudget::Reservation reservation;
  std::vector<SeparateEntry> entries;
};

class SeparateScanner final : public GroupScanner {
 public:
  SeparateScanner(const SeparateGroup& group, std::string_view text) : group_(group), text_(text) {
    if (text.size() <= kMaxComparedText) return;
    scanners_.reserve(group.entries.size());
    for (const SeparateEntry& entry : group.entries) scanners_.emplace_back(entry.matcher, text);
  }

  void List(size_t from, size_t to, size_t max_hits, std::vector<DictionaryHit>& out) override {
    for (size_t i = 0; i < group_.entries.size() && out.size() <= max_hits; ++i) {
      const uint32_t number = group_.entries[i].number;
      if (scanners_.empty()) {
        Compare(number, from, to, out);
        continue;
      }
      matches_.clear();
      scanners_[i].List(from, to, matches_);
      for (const Span match : matches_) out.push_back({static_cast<uint32_t>(match.start), number});
    }
  }

  uint64_t fallbacks() const override {
    uint64_t count = 0;
    for (const PieceScanner& scanner : scanners_) count += scanner.fallbacks();
    return count;
  }

 private:
  void Compare(uint32_t number, size_t from, size_t to, std::vector<DictionaryHit>& out) const {
    const std::span elements = group_.list.ElementsOf(number);
    for (uint32_t start = from; start < to && start + elements.size() <= text_.size(); ++start) {
      if (!group_.list.alphabet.Accepts(elements[0].symbol(), text_[start])) continue;
      if (group_.list.comparer.AcceptedPrefix(elements, &text_[start]) == elements.size()) {
        out.push_back({start, number});
      }
    }
  }

  const SeparateGroup& group_;
  const std::string_view text_;
  std::vector<PieceScanner> scanners_;  // None for a very short text.
  std::vector<Span> matches_;
};

std::unique_ptr<GroupScanner> SeparateGroup::Start(std::string_view text) const {
  return std::make_unique<SeparateScanner>(*this, text);
}

uint64_t PieceMatcherBytes(std::span<const Element> elements) {
  const auto is_set = [](Element element) { return element.symbol() >= kFirstSetSymbol; };
  return kPieceMatcherBytes + kVerifierBytesPerElement * elements.size() +
         kVerifierBytesPerSet * std::ranges::count_if(elements, is_set);
}

}  // namespace

absl::StatusOr<std::unique_ptr<const EntryGroup>> CompileSeparateGroup(
    const EntryList& list, const GroupMembers& members) {
  auto group = std::make_unique<SeparateGroup>(list);
  uint64_t bytes = 0;
  for (const uint32_t number : members) bytes += PieceMatcherBytes(list.ElementsOf(number));
  MPC_ASSIGN_OR_RETURN(group->reservation, list.memory.Reserve(bytes));
  group->entries.reserve(members.size());
  for (const uint32_t number : members) {
    std::span elements = list.ElementsOf(number);
    Table<Element> without_plus;
    if (std::ranges::any_of(elements, &Element::plus)) {
      MPC_ASSIGN_OR_RETURN(without_plus, Table<Element>::Allocate(elements.size(), list.memory));
      std::ranges::transform(elements, without_plus.begin(),
                             [](Element element) { return Element(element.symbol()); });
      elements = without_plus;
    }
    group->entries.push_back({number, std::move(without_plus),
                              PieceMatcher(list.alphabet, elements, list.histogram, list.memory)});
  }
  return group;
}

}  // namespace mpcmatch
