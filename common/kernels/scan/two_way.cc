#include "common/kernels/scan/two_way.h"

#include <algorithm>
#include <functional>

namespace mpcmatch {
namespace {

struct PeriodicSuffix {
  size_t begin = 0;
  size_t period = 1;
};

// The suffix that comes last in a dictionary whose letters are in the order `before`.
template <typename Order>
PeriodicSuffix GreatestSuffix(std::span<const Element> elements, Order before) {
  PeriodicSuffix best;
  // The suffix at `rival` equals the best one in its first `same` elements.
  for (size_t rival = 1, same = 0; rival + same < elements.size();) {
    const Symbol of_best = elements[best.begin + same].symbol();
    const Symbol of_rival = elements[rival + same].symbol();
    if (of_rival == of_best) {
      if (++same < best.period) continue;
      rival += same;
    } else if (before(of_rival, of_best)) {
      rival += same + 1;
      best.period = rival - best.begin;
    } else {
      best = {.begin = rival++, .period = 1};
    }
    same = 0;
  }
  return best;
}

}  // namespace

TwoWayMatcher::TwoWayMatcher(const Alphabet& alphabet, std::span<const Element> elements)
    : alphabet_(alphabet), elements_(elements) {
  // Of the greatest suffixes in two opposite orders, the shorter begins at a critical place.
  const PeriodicSuffix right =
      std::ranges::max(GreatestSuffix(elements, std::less()),
                       GreatestSuffix(elements, std::greater()), {}, &PeriodicSuffix::begin);
  cut_ = right.begin;
  const bool periodic =
      std::ranges::equal(elements.first(cut_), elements.subspan(right.period, cut_), {},
                         &Element::symbol, &Element::symbol);
  // Otherwise the period is longer than either part.
  shift_ = periodic ? right.period : std::max(cut_, elements.size() - cut_) + 1;
  overlap_ = periodic ? elements.size() - right.period : 0;
}

PositionSet TwoWayMatcher::Find(std::string_view text) const {
  const std::span<const Element> elements = elements_;
  const Alphabet::FoldTable& fold = alphabet_.fold_table();
  // Copies, which can stay in registers while `starts` is written.
  const size_t cut = cut_;
  const size_t shift = shift_;
  const size_t overlap = overlap_;
  const size_t limit = text.size() - elements.size() + 1;
  PositionSet starts;
  size_t known = 0;  // So many of the first elements match at `start`.
  for (size_t start = 0; start < limit;) {
    const auto matches = [&](size_t i) {
      return elements[i].symbol() == fold[static_cast<uint8_t>(text[start + i])];
    };
    size_t right = std::max(cut, known);
    while (right < elements.size() && matches(right)) ++right;
    if (right < elements.size()) {
      start += right - cut + 1;
      known = 0;
      continue;
    }
    size_t left = cut;
    while (left > known && matches(left - 1)) --left;
    if (left <= known) starts.Add(start);
    start += shift;
    known = overlap;
  }
  return starts;
}

}  // namespace mpcmatch
