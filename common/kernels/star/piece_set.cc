#include "common/kernels/star/piece_set.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

namespace mpcmatch {
namespace {

// Leaping over a row of equal pieces costs about as much as finding this many of them.
constexpr size_t kLongRow = 8;

// The longest row of literals, up to a gram, that lies at a fixed offset in every match.
std::span<const Element> AnchorIn(std::span<const Element> elements) {
  std::span<const Element> best;
  size_t row = 0;
  for (size_t i = 0; i < elements.size() && best.size() < kMaxGramSize; ++i) {
    row = elements[i].is_literal() ? row + 1 : 0;
    if (row > best.size()) best = elements.subspan(i + 1 - row, row);
    if (elements[i].plus()) break;
  }
  return best;
}

}  // namespace

PieceSet::PieceSet(const Alphabet& alphabet, std::span<const Piece> pieces,
                   std::span<const Element> elements, const Histogram& histogram,
                   MemoryBudget& memory)
    : alphabet_(alphabet),
      pieces_(pieces),
      elements_(elements),
      histogram_(histogram),
      memory_(memory),
      matchers_(pieces.size()),
      run_matchers_(pieces.size()) {
  for (size_t k = 0; k < size(); ++k) {
    if (pieces_[k].has_plus) {
      has_plus_ = true;
    } else {
      max_fixed_size_ = std::max(max_fixed_size_, pieces_[k].size);
    }
  }
  for (size_t first = 0, end = 1; first < size(); first = end++) {
    while (end < size() && std::ranges::equal(ElementsOf(first), ElementsOf(end))) ++end;
    if (end - first >= kLongRow) long_rows_.push_back({first, end});
  }
}

PieceSet::Row PieceSet::FindRow(size_t k) const {
  const auto row = std::ranges::upper_bound(long_rows_, k, {}, &Row::end);
  return row != long_rows_.end() && row->first <= k ? *row : Row{k, k + 1};
}

const PieceMatcher& PieceSet::Matcher(size_t k) const {
  Lazy<PieceMatcher>& matcher = matchers_[k];
  std::call_once(matcher.built,
                 [&] { matcher.value.emplace(alphabet_, ElementsOf(k), histogram_, memory_); });
  return *matcher.value;
}

const PlusMatcher& PieceSet::RunMatcher(size_t k) const {
  auto& matcher = run_matchers_[k];
  std::call_once(matcher.built,
                 [&] { matcher.value = MakePlusMatcher(alphabet_, ElementsOf(k), memory_); });
  return **matcher.value;
}

const Anchors& PieceSet::anchors() const {
  std::call_once(anchors_.built, [this] { anchors_.value = ChooseAnchors(); });
  return *anchors_.value;
}

size_t PieceSet::Rarest() const {
  std::call_once(rarest_.built, [this] { rarest_.value = FindRarest(); });
  return *rarest_.value;
}

Anchors PieceSet::ChooseAnchors() const {
  Anchors anchors{.of_piece = std::vector<Anchors::Anchor>(size()),
                  .filter = GramFilter(size() * GramFilter::kBytesPerGram)};
  for (size_t k = 0; k < size(); ++k) {
    const std::span<const Element> row = AnchorIn(ElementsOf(k));
    if (row.empty()) continue;
    std::string gram(GramSize(row.size()), '\0');
    std::ranges::transform(row.first(gram.size()), gram.begin(), &Element::symbol);
    anchors.filter.Add(gram);
    const auto next_id = static_cast<uint32_t>(anchors.id_of_hash.size());
    anchors.of_piece[k] = {anchors.id_of_hash.try_emplace(HashGram(gram), next_id).first->second,
                           static_cast<uint32_t>(row.data() - ElementsOf(k).data())};
  }
  return anchors;
}

size_t PieceSet::FindRarest() const {
  std::array<double, 256> counts;
  counts.fill(1);
  for (int byte = 0; byte < 256; ++byte) counts[alphabet_.Fold(byte)] += histogram_[byte];
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  std::array<double, 256> bits;
  std::ranges::transform(counts, bits.begin(), [&](double n) { return std::log2(total / n); });

  size_t rarest = 0;
  double most_bits = 0;
  for (size_t k = 0; k < size(); ++k) {
    double sum = 0;
    for (const Element element : ElementsOf(k)) {
      if (element.is_literal()) sum += bits[element.symbol()];
    }
    if (sum > most_bits) rarest = k;
    most_bits = std::max(most_bits, sum);
  }
  return rarest;
}

}  // namespace mpcmatch
