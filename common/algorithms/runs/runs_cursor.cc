#include "common/algorithms/runs/runs_cursor.h"

#include <algorithm>
#include <memory>
#include <utility>

namespace mpcmatch {
namespace {

class MatchedRunsCursor final : public SpanCursor {
 public:
  MatchedRunsCursor(uint64_t begin, RunEncoding text, const RunsShape& shape, MatchedRuns matched)
      : text_(std::move(text)), shape_(shape), matched_(std::move(matched)), passed_(begin) {}

  void Advance(uint64_t limit, std::vector<Span>& out) override {
    Pass(limit, [&](Extent starts) {
      // Only where one run is the whole match does the end follow the start.
      const bool slides = shape_.piece.runs == 1 && !shape_.open_end;
      const uint64_t end = IsFar() ? *far_end_ : shape_.EndIn(last_runs_[LastRun()]);
      for (uint64_t start = starts.begin; start < starts.end; ++start) {
        out.push_back({start, slides ? start + shape_.piece.first.size : end});
      }
    });
  }

  uint64_t Count(uint64_t limit) override {
    uint64_t count = 0;
    Pass(limit, [&](Extent starts) { count += starts.size(); });
    return count;
  }

 private:
  // Calls `visit` with the new starts before `limit` of each matched run, while first_ is at it.
  template <typename Visit>
  void Pass(uint64_t limit, Visit visit) {
    for (; !first_.done(); ++first_) {
      const Extent starts = StartsIn(first_runs_[*first_]);
      const Extent fresh = starts & Extent{passed_, limit};
      if (!fresh.empty()) visit(fresh);
      if (starts.end > limit) break;
      if (IsFar()) ++far_end_;
    }
    passed_ = limit;
  }

  // A first run without a `+` has to reach the end of the text's run, unless no other follows it.
  Extent StartsIn(const LetterRun& run) const {
    const RunSummary::Edge& first = shape_.piece.first;
    if (run.size() < first.size) return {};
    const uint64_t last = run.end - first.size;
    return {first.plus != 0 || shape_.piece.runs == 1 ? run.begin : last, last + 1};
  }

  uint64_t LastRun() const { return *first_ + shape_.piece.runs - 1; }
  bool IsFar() const { return LastRun() >= text_.touched.end; }

  const RunEncoding text_;
  const RunsShape shape_;
  const MatchedRuns matched_;
  uint64_t passed_;
  PositionWalk first_{matched_.firsts};
  PositionWalk far_end_{matched_.far_ends};
  RunReader first_runs_{text_};
  RunReader last_runs_{text_};
};

}  // namespace

SpanCursorPtr MatchesOfRuns(const Machine& machine, RunEncoding text, const RunsShape& shape,
                            MatchedRuns matched) {
  if (matched.firsts.empty()) return NoMatches();
  return std::make_unique<MatchedRunsCursor>(machine.begin(), std::move(text), shape,
                                             std::move(matched));
}

}  // namespace mpcmatch
