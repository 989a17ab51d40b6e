#include "common/pattern/lowering.h"

#include <algorithm>
#include <span>

#include "common/pattern/rewrites.h"

namespace mpcmatch {
namespace {

// Writing out more would take longer than a counter of the automaton takes to search most texts.
constexpr uint64_t kMostLoweredBytes = kMaxStates;

void AppendTerm(const FlatTerm& term, std::vector<FlatTerm>& terms) {
  FlatTerm* const last = terms.empty() ? nullptr : &terms.back();
  if (last == nullptr || last->bytes != term.bytes ||
      !(last->counts.exact() || term.counts.exact() || last->greed == term.greed)) {
    return terms.push_back(term);
  }
  if (last->counts.exact()) last->greed = term.greed;
  last->counts = last->counts + term.counts;
}

// False if `node` is no row of repeated sets of bytes.
bool AppendTerms(const Expression& node, bool reads_utf8, std::vector<FlatTerm>& terms) {
  const auto append = [&](const Expression& part) { return AppendTerms(part, reads_utf8, terms); };
  if (node.kind() == Expression::Kind::kSequence) return std::ranges::all_of(node.parts(), append);
  if (!node.is_set() && node.kind() != Expression::Kind::kRepeat) return false;

  const Expression& body = node.is_set() ? node : node.body();
  const CharacterSet& set = body.set();
  // Any characters are any bytes, but one character is not one byte.
  const bool is_gap = node.counts() == kAnyCount && set.Inverse() == CharacterSet();
  if (reads_utf8 && set.HasNonAsciiByte() && !is_gap) return false;
  if (body.is_set() && (set.code_points.empty() || is_gap)) {
    AppendTerm({set.bytes, node.counts(), node.greed()}, terms);
    return set.bytes.any();
  }
  if (node.is_set()) return AppendTerms(SpelledInUtf8(node), /*reads_utf8=*/false, terms);
  if (!node.counts().exact() || body.shortest() == 0) return false;
  for (uint32_t copy = 0; copy < node.counts().min; ++copy) {
    if (!append(body) || terms.size() > kMostLoweredBytes) return false;
  }
  return true;
}

// Nothing after a lazy repeat at the end can call for more than the fewest copies.
void TrimLazyEnd(std::vector<FlatTerm>& terms) {
  while (terms.back().greed == Greed::kLazy && !terms.back().counts.exact()) {
    FlatTerm last = terms.back();
    terms.pop_back();
    last.counts.max = last.counts.min;
    if (last.counts.min > 0) AppendTerm(last, terms);
  }
}

// How many bytes that the alphabet tells apart are in `bytes`; zero if it has only some of a group.
size_t CountFoldedBytes(const ByteSet& bytes, const Letters& letters) {
  ByteSet folded;
  ForEachByte(bytes, [&](uint8_t byte) { folded.set(letters.Fold(byte)); });
  bool whole = true;
  ForEachByte(ByteRange('A', 'z') & ~bytes,
              [&](uint8_t byte) { whole &= !folded[letters.Fold(byte)]; });
  return whole ? folded.count() : 0;
}

// Whether terms[i] finds what it would in a flat pattern, whose matches end as early as they can.
// `literals` is what CountFoldedBytes says of it.
bool IsFlatTerm(std::span<const FlatTerm> terms, size_t i, size_t literals) {
  const auto& [bytes, counts, greed] = terms[i];
  if (literals == 0 || counts.exact()) return literals > 0;
  if (counts.bounded()) return false;
  if (bytes.all()) return greed == Greed::kLazy && (i > 0 || counts.min > 0);
  if (literals > 1 || counts.min == 0) return false;
  // A greedy run ends where a lazy one does if what follows cannot be a part of it.
  return greed == Greed::kLazy || i + 1 == terms.size() || (bytes & terms[i + 1].bytes).none();
}

}  // namespace

std::optional<std::vector<FlatTerm>> Lower(const PatternTree& tree, const Letters& letters) {
  std::vector<FlatTerm> terms;
  if (tree.root.shortest() > kMostLoweredBytes || !AppendTerms(tree.root, tree.reads_utf8, terms)) {
    return std::nullopt;
  }
  TrimLazyEnd(terms);
  bool has_plus = false;
  bool has_choice_of_bytes = false;
  for (size_t i = 0; i < terms.size(); ++i) {
    const size_t literals = CountFoldedBytes(terms[i].bytes, letters);
    if (!IsFlatTerm(terms, i, literals)) return std::nullopt;
    has_plus |= !terms[i].counts.exact() && !terms[i].bytes.all();
    has_choice_of_bytes |= literals > 1;
  }
  const bool mixed = has_plus && has_choice_of_bytes;
  if (mixed && tree.root.shortest() > kMaxMixedPieceSize) return std::nullopt;
  return terms;
}

}  // namespace mpcmatch
