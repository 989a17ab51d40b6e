#include "common/algorithms/star/star_cursor.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace mpcmatch {
namespace {

// The matches of the first piece that lie wholly in the block and start at `from` or later.
class FirstPieceMatches {
 public:
  FirstPieceMatches(const Machine& machine, const PieceSet& pieces, uint64_t from)
      : begin_(machine.begin()),
        text_(machine.block().text.Whole()),
        scanner_(pieces.Matcher(0), text_.bytes()),
        passed_(from) {}

  uint64_t passed() const { return passed_; }
  void SkipTo(uint64_t position) { passed_ = std::max(passed_, position); }

  // Both pass those that start before `limit`.
  void List(uint64_t limit, std::vector<Span>& out) {
    if (limit <= passed_) return;
    const size_t first = out.size();
    scanner_.List(std::exchange(passed_, limit) - begin_, limit - begin_, out);
    MoveSpans(std::span(out).subspan(first), begin_);
  }

  uint64_t Count(uint64_t limit) {
    if (limit <= passed_) return 0;
    return scanner_.Count(std::exchange(passed_, limit) - begin_, limit - begin_);
  }

 private:
  const uint64_t begin_;
  const WholeText text_;
  PieceScanner scanner_;
  uint64_t passed_;
};

// The starts of the chains that leave the block.
class DepartingStarts final : public SpanCursor {
 public:
  DepartingStarts(const Machine& machine, const PieceSet& pieces, uint64_t first_start,
                  SpanCursorPtr crossings)
      : machine_(machine),
        pieces_(pieces),
        passed_(first_start),
        crossings_(std::move(crossings)) {}

  void Advance(uint64_t limit, std::vector<Span>& out) override {
    if (limit > passed_) Inside(limit).List(limit, out);
    if (limit == machine_.end()) inside_.reset();
    crossings_->Advance(limit, out);
  }

  uint64_t Count(uint64_t limit) override {
    return (limit > passed_ ? Inside(limit).Count(limit) : 0) + crossings_->Count(limit);
  }

  void SkipTo(uint64_t limit) override {
    passed_ = std::max(passed_, limit);
    crossings_->SkipTo(limit);
  }

 private:
  // The matches up to `limit`, for the caller to pass.
  FirstPieceMatches& Inside(uint64_t limit) {
    if (!inside_) inside_.emplace(machine_, pieces_, passed_);
    inside_->SkipTo(std::exchange(passed_, limit));
    return *inside_;
  }

  const Machine& machine_;
  const PieceSet& pieces_;
  uint64_t passed_;
  std::optional<FirstPieceMatches> inside_;  // Holds the block's whole text.
  const SpanCursorPtr crossings_;
};

// Walks the records of a block that may hold a match, in one pass.
class RecordWalk {
 public:
  RecordWalk(const Machine& machine, const PieceSet& pieces, uint64_t break_after)
      : block_(machine.block()),
        begin_(machine.begin()),
        follower_(machine, pieces, break_after, no_overlap_),
        starts_(machine, pieces, begin_) {
    // Within one long record, a rare piece says little about where matches start.
    const bool has_records = block_.lines || block_.labels.size() > 1;
    if (has_records && pieces.Rarest() != 0) {
      rarest_.emplace(pieces.Matcher(pieces.Rarest()), follower_.text());
    }
  }

  void SkipTo(uint64_t position) { starts_.SkipTo(position); }

  // Passes the matches of the first piece that start before `limit`, a record at a time, to
  // visit(follower, matches), which returns how many of their chains are not dead.
  template <typename Visit>
  void Walk(uint64_t limit, Visit visit) {
    while (starts_.passed() < limit) {
      found_.clear();
      starts_.List(rarest_ ? SkipToRarest(limit) : limit, found_);
      for (auto first = found_.begin(); first != found_.end();) {
        const uint64_t record_end = follower_.RecordEnd(first->start);
        const auto next =
            std::ranges::upper_bound(first, found_.end(), record_end, {}, &Span::start);
        const std::span<const Span> inside(
            first, std::ranges::upper_bound(first, next, record_end, {}, &Span::end));
        if (visit(follower_, inside) < inside.size()) starts_.SkipTo(record_end);
        first = next;
      }
    }
  }

 private:
  // Skips the records without the rarest piece, and says how far to go in the one that has it.
  uint64_t SkipToRarest(uint64_t limit) {
    const uint64_t from = starts_.passed();
    if (from >= hit_.start) {
      if (limit > horizon_) horizon_ = begin_ + block_.NextBreak(limit - begin_);
      const std::optional<Span> hit = rarest_->Find(from - begin_, horizon_ - begin_);
      if (!hit) {
        starts_.SkipTo(horizon_);
        return limit;
      }
      starts_.SkipTo(begin_ + block_.RecordStart(hit->start, from - begin_));
      hit_ = {begin_ + hit->start, follower_.RecordEnd(starts_.passed())};
    }
    return std::min(limit, hit_.end + 1);
  }

  const Block& block_;
  const uint64_t begin_;
  const StarOverlap no_overlap_;
  ChainFollower follower_;
  FirstPieceMatches starts_;
  std::vector<Span> found_;
  std::optional<PieceScanner> rarest_;
  Span hit_;              // From the last match of the rarest piece to the end of its record.
  uint64_t horizon_ = 0;  // The end of the record in which the last limit lies.
};

class WholeStarCursor final : public SpanCursor {
 public:
  WholeStarCursor(const Machine& machine, const PieceSet& pieces, uint64_t break_after,
                  uint64_t first_departure, SpanCursorPtr departed)
      : machine_(machine),
        pieces_(pieces),
        break_after_(break_after),
        first_departure_(first_departure),
        departed_(std::move(departed)) {}

  void Advance(uint64_t limit, std::vector<Span>& out) override {
    Walk(limit, [&out](ChainFollower& follower, std::span<const Span> starts) {
      const size_t before = out.size();
      follower.FollowAll(1, starts, [&out](std::span<const Span> merged, ChainState outcome) {
        for (const Span& match : merged) out.push_back({match.start, outcome.position});
      });
      return out.size() - before;
    });
    departed_->Advance(limit, out);
  }

  uint64_t Count(uint64_t limit) override {
    uint64_t count = 0;
    Walk(limit, [&count](ChainFollower& follower, std::span<const Span> starts) {
      const size_t alive = follower.CountAlive(1, starts);
      count += alive;
      return alive;
    });
    return count + departed_->Count(limit);
  }

  void SkipTo(uint64_t limit) override {
    skipped_ = limit;
    departed_->SkipTo(limit);
  }

 private:
  // A worker has many cursors and reads few at a time, so each holds a walk only while it needs it.
  template <typename Visit>
  void Walk(uint64_t limit, Visit visit) {
    if (walked_) return;
    if (walk_ == nullptr) walk_ = std::make_unique<RecordWalk>(machine_, pieces_, break_after_);
    walk_->SkipTo(skipped_);
    walk_->Walk(std::min(limit, first_departure_), visit);
    walked_ = limit >= first_departure_;
    if (walked_) walk_.reset();
  }

  const Machine& machine_;
  const PieceSet& pieces_;
  const uint64_t break_after_;
  const uint64_t first_departure_;
  const SpanCursorPtr departed_;
  std::unique_ptr<RecordWalk> walk_;
  bool walked_ = false;
  uint64_t skipped_ = 0;
};

bool LeavesBlock(const Machine& machine, const ChainState& outcome) {
  return !outcome.settled() || outcome.position > machine.end();
}

// A position in the block's last record before which no chain leaves the block.
uint64_t BeforeDepartures(const Machine& machine, const PieceSet& pieces, ChainFollower& follower) {
  const Block& block = machine.block();
  const size_t size = block.text.size();
  PieceScanner scanner(pieces.Matcher(0), follower.text());
  // Growing fourfold, the tries cost a third more than the last alone.
  for (size_t distance = 256;; distance *= 4) {
    const size_t floor = size - std::min(size, distance);
    const size_t from = block.RecordStart(size, floor);
    if (from > floor || from == 0) return machine.begin() + from;
    const std::optional<Span> match = scanner.Find(from, size);
    if (match && !LeavesBlock(machine, follower.Follow({1, machine.begin() + match->end}))) {
      return machine.begin() + match->start;
    }
  }
}

}  // namespace

const PieceSet& WholePieceSet(Machine& machine, const Subquery& query) {
  return query.Shared<PieceSet>(0, [&] {
    return PieceSet(query.outline.alphabet, query.outline.pieces, query.whole_pattern,
                    query.histogram, machine.memory());
  });
}

Departures FindDepartures(const Machine& machine, const PieceSet& pieces, uint64_t break_after,
                          ChainFollower& follower) {
  Departures departures{machine.end()};
  if (break_after == machine.end()) return departures;
  std::vector<Chain>& chains = departures.chains;
  const auto add = [&](uint64_t first_start, uint64_t last_start, const ChainState& outcome) {
    if (!LeavesBlock(machine, outcome)) return;
    departures.first_start = std::min(departures.first_start, first_start);
    if (!chains.empty() && chains.back().state == outcome) chains.pop_back();
    chains.push_back({last_start, outcome});
  };
  const std::span<const Crossing> crossings = follower.Crossings(0);

  FirstPieceMatches starts(machine, pieces, BeforeDepartures(machine, pieces, follower));
  std::vector<Span> found;
  while (starts.passed() < machine.end()) {
    found.clear();
    starts.List(std::min(starts.passed() + kCursorStep, machine.end()), found);
    follower.FollowAll(1, found, [&](std::span<const Span> merged, ChainState outcome) {
      add(merged.front().start, merged.back().start, outcome);
    });
    // No chain can do worse than leave without the second piece, so the rest merge with this one.
    if (!chains.empty() && chains.back().state == ChainState{1, machine.end()}) {
      chains.back().start = (crossings.empty() ? machine.end() : crossings[0].first_start) - 1;
      break;
    }
  }
  for (const auto& [first_start, last_start, end] : crossings) {
    add(first_start, last_start, {1, end});
    departures.crossings.Append({{first_start, end}, {1, 0}, last_start - first_start + 1});
  }
  return departures;
}

Task<SpanCursorPtr> StarCursor(Machine& machine, const PieceSet& pieces, uint64_t break_after,
                               Departures departures, SpanList minimal) {
  MPC_RESERVE(machine, memory, minimal.memory() + departures.crossings.memory());
  SpanCursorPtr starts = std::make_unique<DepartingStarts>(
      machine, pieces, departures.first_start, ListedMatches(std::move(departures.crossings), {}));
  co_return std::make_unique<WholeStarCursor>(
      machine, pieces, break_after, departures.first_start,
      EndsFromMinimalMatches(std::move(starts), std::move(minimal), *std::move(memory)));
}

}  // namespace mpcmatch
