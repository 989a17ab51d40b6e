#include "common/kernels/star/seam.h"

#include <algorithm>

#include "common/base/strings.h"

namespace mpcmatch {

Seam::Seam(uint64_t boundary, std::string_view before, std::string_view after)
    : text_(Cat(before, after)),
      middle_(before.size()),
      stretches_{{0, boundary - before.size(), 0}} {}

Seam::Seam(uint64_t boundary, const FoldedRuns& runs, uint64_t floor, size_t count, uint64_t cap) {
  const size_t before = std::ranges::lower_bound(runs.bounds, boundary) - runs.bounds.begin();
  for (size_t i = before - std::min(before, count); i < before; ++i) {
    const uint64_t begin = std::max(runs.bounds[i], floor);
    const uint64_t end = std::min(runs.bounds[i + 1], boundary);
    if (begin >= end) continue;
    const uint64_t kept = std::min(end - begin, cap);
    stretches_.push_back({text_.size(), end - kept, end - begin - kept});
    text_.append(kept, runs.letters[i]);
  }
  middle_ = text_.size();
  for (size_t i = before - 1; i < std::min(before + count, runs.size()); ++i) {
    const uint64_t begin = std::max(runs.bounds[i], boundary);
    if (begin >= runs.bounds[i + 1]) continue;
    stretches_.push_back({text_.size(), begin, 0});
    text_.append(std::min(runs.bounds[i + 1] - begin, cap), runs.letters[i]);
  }
}

const Seam::Stretch& Seam::StretchAt(size_t offset) const {
  return *std::prev(std::ranges::upper_bound(stretches_, offset, {}, &Stretch::offset));
}

std::vector<Crossing> Seam::Crossings(const PieceMatcher& matcher, uint64_t reach) const {
  const size_t begin = middle_ - std::min(middle_, reach);
  const size_t end = std::min(text_.size(), middle_ + reach);
  if (begin == middle_ || end == middle_) return {};
  std::vector<Span> matches;
  PieceScanner(matcher, std::string_view(text_).substr(begin, end - begin))
      .List(0, middle_ - begin, matches);

  std::vector<Crossing> crossings;
  for (const Span& match : matches) {
    const size_t first = begin + match.start;
    const size_t last = begin + match.end - 1;
    if (last < middle_) continue;
    const Stretch& left = StretchAt(first);
    const Stretch& right = StretchAt(last);
    const uint64_t start = left.position + (first - left.offset);
    const Crossing crossing{first == left.offset ? start - left.cut : start, start,
                            right.position + (last - right.offset) + 1};
    if (!crossings.empty() && crossings.back().end == crossing.end &&
        crossings.back().last_start + 1 == crossing.first_start) {
      crossings.back().last_start = start;
    } else {
      crossings.push_back(crossing);
    }
  }
  return crossings;
}

}  // namespace mpcmatch
