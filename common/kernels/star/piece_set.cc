#include "common/kernels/star/piece_set.h"

#include <algorithm>

#include "common/kernels/symbols.h"

namespace mpcmatch {
namespace {

// Leaping over a row of equal pieces costs about as much as finding this many of them.
constexpr size_t kLongRow = 8;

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
    has_many_patterns_ |= IsPastEnd(k);
    if (pieces_[k].has_plus) {
      has_plus_ = true;
    } else {
      max_fixed_size_ = std::max(max_fixed_size_, pieces_[k].size);
    }
  }
  for (size_t first = 0, end = 1; first < size(); first = end++) {
    while (!IsPastEnd(end) && std::ranges::equal(ElementsOf(first), ElementsOf(end))) ++end;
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

const absl::StatusOr<PieceKeys>& PieceSet::keys() const {
  std::call_once(keys_.built, [this] {
    keys_.value = PieceKeys::Choose(alphabet_, pieces_, elements_, histogram_, memory_);
  });
  return *keys_.value;
}

size_t PieceSet::Rarest() const {
  std::call_once(rarest_.built, [this] { rarest_.value = FindRarest(); });
  return *rarest_.value;
}

size_t PieceSet::FindRarest() const {
  const std::vector<double> bits = BitsOfSymbols(alphabet_, histogram_);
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
