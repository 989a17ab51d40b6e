#include "common/kernels/scan/seam.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {

Seam::Seam(const PieceMatcher& matcher, uint64_t boundary, const BlockText& before,
           std::string after)
    : matcher_(&matcher),
      before_(before),
      reach_(std::min(before.size(), matcher.size() - 1)),
      text_(std::move(after)) {
  begin_ = boundary - reach_;
}

Seam::Seam(const PlusMatcher& matcher, size_t max_runs, uint64_t boundary, const FoldedRuns& runs) {
  const size_t middle = std::ranges::lower_bound(runs.bounds, boundary) - runs.bounds.begin();
  const size_t first = middle - std::min(middle, max_runs);
  const size_t end = std::min(middle + max_runs - 1, runs.size());
  begin_ = runs.bounds[first];
  stretches_ = matcher.FindAll({runs.letters.substr(first, end - first),
                                {runs.bounds.begin() + first, runs.bounds.begin() + end + 1}});
}

void Seam::ForEach(uint64_t from, uint64_t limit,
                   absl::FunctionRef<void(const MatchStretch&)> take) {
  from = std::max(from, begin_);
  if (from >= limit) return;
  if (matcher_ == nullptr) {
    auto stretch = std::ranges::upper_bound(stretches_, from, {}, &MatchStretch::limit);
    for (; stretch != stretches_.end() && stretch->start < limit; ++stretch) {
      take(stretch->Within(from, limit));
    }
    return;
  }
  if (!scanner_) scanner_.emplace(*matcher_, text_.insert(0, before_.CopyTail(reach_)));
  std::vector<Span> matches;
  scanner_->List(from - begin_, limit - begin_, matches);
  MoveSpans(matches, begin_);
  for (const Span& match : matches) take({match.start, match.start + 1, match.end});
}

}  // namespace mpcmatch
