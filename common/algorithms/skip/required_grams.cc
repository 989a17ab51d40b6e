#include "common/algorithms/skip/required_grams.h"

#include <algorithm>
#include <span>
#include <utility>

#include "common/kernels/automaton/factors.h"
#include "common/pattern/tree_codec.h"

namespace mpcmatch {
namespace {

constexpr size_t kMostClues = 20'000;
constexpr size_t kMostTreesWithClues = 1000;
// A later clue is not better for having more grams than this.
constexpr size_t kEnoughGrams = 8;
// Of one piece, or of one part of an inexact pattern.
constexpr size_t kMostElementsTried = 1024;

// What a gram keeps of a place in a pattern, if that is the same for all bytes that it accepts.
using GramByte = std::optional<uint8_t>;

GramByte GramByteOf(const ByteSet& bytes) {
  const uint8_t kept = bytes._Find_first() & SkipIndex::kKeptBits;
  const ByteSet alike = ByteSet().set(kept).set(kept | (0xFF ^ SkipIndex::kKeptBits));
  return (bytes & ~alike).none() ? GramByte(kept) : std::nullopt;
}

RequiredGrams::Clue ClueOf(std::span<const GramByte> row) {
  RequiredGrams::Clue clue;
  uint32_t gram = 0;
  size_t known = 0;
  for (const GramByte byte : row.first(std::min(row.size(), SkipIndex::kLongestLiteral))) {
    gram = gram >> 8 | uint32_t{byte.value_or(0)} << 24;
    known = byte ? known + 1 : 0;
    if (known >= SkipIndex::kGramSize) clue.push_back(SkipIndex::HashOf(gram));
  }
  return clue;
}

// Keeps the best of several clues, each of which is required.
class ClueChoice {
 public:
  // Tries the rows between the elements that have a `+`. Such an element ends one row and begins
  // the next: `ab+c` holds `ab` and `bc`.
  void Try(std::span<const Element> elements, std::span<const GramByte> by_symbol, uint64_t lead) {
    std::vector<GramByte> row;
    for (const Element element : elements.first(std::min(elements.size(), kMostElementsTried))) {
      row.push_back(by_symbol[element.symbol()]);
      if (!element.plus() && row.size() < SkipIndex::kLongestLiteral) continue;
      TryRow(row, lead);
      lead = element.plus() ? Expression::kEndless : SumOfSizes(lead, row.size() - 1);
      row.erase(row.begin(), row.end() - 1);
    }
    TryRow(row, lead);
  }

  void TryRow(std::span<const GramByte> row, uint64_t lead) {
    if (best_.size() >= kEnoughGrams) return;
    RequiredGrams::Clue clue = ClueOf(row);
    if (clue.size() <= best_.size()) return;
    best_ = std::move(clue);
    lead_ = lead;
  }

  // False if there is none, or no room for it.
  bool AddTo(RequiredGrams& required) && {
    if (best_.empty() || required.clues.size() == kMostClues) return false;
    required.clues.push_back(std::move(best_));
    required.longest_lead = std::max(required.longest_lead, lead_);
    return true;
  }

 private:
  RequiredGrams::Clue best_;
  uint64_t lead_ = 0;
};

bool AddCluesOfTrees(const Subquery& query, RequiredGrams& required) {
  if (query.plan.patterns.size() > kMostTreesWithClues) return false;
  ChanceModel model(query.histogram);
  for (std::string_view trees = query.trees; !trees.empty();) {
    const std::optional<PatternTree> tree = DecodeTree(trees);
    if (!tree) return false;
    const Factors factors = ChooseFactors(tree->root, model);
    for (const std::vector<ByteSet>& sets : factors.rows) {
      std::vector<GramByte> row(sets.size());
      std::ranges::transform(sets, row.begin(), GramByteOf);
      ClueChoice choice;
      choice.TryRow(row, factors.lead.longest);
      if (!std::move(choice).AddTo(required)) return false;
    }
  }
  return true;
}

// K differences leave one of K + 1 parts of a pattern whole. An exact pattern is one such part.
bool AddCluesOfPattern(const Subquery& query, std::span<const Piece> pieces,
                       std::span<const GramByte> by_symbol, RequiredGrams& required) {
  const Tolerance& tolerance = query.outline.tolerance;
  const uint64_t parts = tolerance.most + uint64_t{1};
  for (uint64_t part = 0; part < parts; ++part) {
    ClueChoice choice;
    for (const Piece& piece : pieces) {
      const Extent own{piece.size * part / parts, piece.size * (part + 1) / parts};
      choice.Try(query.ElementsOf(piece).subspan(own.begin, own.size()), by_symbol,
                 &piece == &pieces.front() ? own.begin + tolerance.Slack() : Expression::kEndless);
    }
    if (!std::move(choice).AddTo(required)) return false;
  }
  return true;
}

bool AddCluesOfFlatPatterns(const Subquery& query, RequiredGrams& required) {
  if (!query.plan.whole_pattern || query.outline.tolerance.circular ||
      query.plan.patterns.size() > kMostClues) {
    return false;
  }
  const Alphabet& alphabet = query.outline.alphabet;
  std::vector<GramByte> by_symbol(alphabet.symbol_count());
  std::vector<bool> known(by_symbol.size());
  bool all = true;
  query.ForEachPattern([&](PatternId /*id*/, std::span<const Piece> pieces) {
    if (!all) return;
    for (const Element element :
         query.whole_pattern.subspan(pieces.front().begin, SizeOf(pieces))) {
      if (known[element.symbol()]) continue;
      known[element.symbol()] = true;
      by_symbol[element.symbol()] = GramByteOf(alphabet.AcceptedBy(element.symbol()));
    }
    all = AddCluesOfPattern(query, pieces, by_symbol, required);
  });
  return all;
}

}  // namespace

std::optional<RequiredGrams> RequiredGrams::Of(const Subquery& query) {
  RequiredGrams required;
  const bool all = query.trees.empty() ? AddCluesOfFlatPatterns(query, required)
                                       : AddCluesOfTrees(query, required);
  return all ? std::optional(std::move(required)) : std::nullopt;
}

}  // namespace mpcmatch
