#include "common/algorithms/star/chain_follower.h"

#include "common/kernels/scan/seam.h"

namespace mpcmatch {

ChainFollower::ChainFollower(const Machine& machine, const PieceSet& pieces, uint64_t break_after,
                             const StarOverlap& overlap)
    : block_(machine.block()),
      begin_(machine.begin()),
      end_(machine.end()),
      pieces_(pieces),
      continues_(break_after > end_),
      overlap_(overlap),
      main_{PieceFinder(pieces, block_.text)},
      lookahead_{PieceFinder(pieces, block_.text)} {}

uint64_t ChainFollower::Memory(const PieceSet& pieces, const StarOverlap& overlap) {
  // A step and a scanner on each trail. A scanner for `+` has room for the starts of one walk.
  const uint64_t bytes_per_piece = pieces.has_plus() ? 2560 : 256;
  // A seam is made for one piece at a time.
  return pieces.size() * bytes_per_piece + 2 * overlap.memory();
}

ChainState ChainFollower::Follow(Trail& trail, ChainState state) {
  const uint64_t record_end = RecordEnd(std::min(state.position, end_));
  path_.clear();
  while (state.piece < pieces_.size() && state.position < end_) {
    ++trail.work;
    if (state.piece >= trail.steps.size()) trail.steps.resize(state.piece + 1);
    Step& step = trail.steps[state.piece];
    if (step.from <= state.position && state.position <= step.until) {
      state = step.outcome;
      break;
    }
    path_.push_back(state.piece);
    state = TakeStep(trail, state, record_end, step);
  }
  if (state.piece == pieces_.size()) {
    state = Finish(trail, state.position, record_end);
  } else if (!state.settled() && !Continues(record_end)) {
    state = ChainState::Dead();
  }
  for (const uint64_t piece : path_) trail.steps[piece].outcome = state;
  return state;
}

ChainState ChainFollower::TakeStep(Trail& trail, const ChainState& state, uint64_t record_end,
                                   Step& step) {
  const std::optional<Span> match = FirstMatch(trail, state, record_end);
  step.from = state.position;
  step.until = match ? match->start : record_end;
  if (!match) return {state.piece, end_};
  const uint64_t next = state.piece + 1;
  if (next == pieces_.RowOf(state.piece).end || match->end >= end_) return {next, match->end};
  const PieceFinder::Leap leap =
      trail.finder.FindRow(next, match->end - begin_, record_end - begin_);
  return {next + leap.pieces, begin_ + leap.end};
}

size_t ChainFollower::CountMerged(uint64_t piece, std::span<const Span> matches) {
  const auto merges = [&](const Span& match) {
    return Follow(lookahead_, {piece, match.end}) == repeated_;
  };
  if (matches.size() == 1 || merges(matches.back())) return matches.size();
  size_t known = 1;
  while (2 * known < matches.size() && merges(matches[2 * known - 1])) known *= 2;
  const std::span<const Span> unknown = matches.first(std::min(2 * known, matches.size()) - 1);
  return std::ranges::partition_point(unknown.subspan(known), merges) - unknown.begin();
}

std::optional<Span> ChainFollower::FirstMatch(Trail& trail, const ChainState& state,
                                              uint64_t record_end) {
  // Ends never fall, so a match that crosses the boundary comes after all that do not.
  if (const std::optional<Span> match =
          trail.finder.Find(state.piece, state.position - begin_, record_end - begin_)) {
    return Span{begin_ + match->start, begin_ + match->end};
  }
  if (!Continues(record_end)) return std::nullopt;
  const std::vector<Crossing>& crossings = Crossings(state.piece);
  const auto next = std::ranges::lower_bound(crossings, state.position, {}, &Crossing::last_start);
  if (next == crossings.end()) return std::nullopt;
  return Span{next->last_start, next->end};
}

ChainState ChainFollower::Finish(Trail& trail, uint64_t end, uint64_t record_end) {
  if (!pieces_.open_end()) return ChainState::Finished(end);
  if (end > end_) return {pieces_.size(), end};
  PieceScanner& scanner = trail.finder.Scanner(pieces_.size() - 1);
  end = std::min(begin_ + scanner.OpenEnd(end - begin_), record_end);
  return Continues(end) ? ChainState{pieces_.size(), end} : ChainState::Finished(end);
}

size_t ChainFollower::CountAlive(uint64_t piece, std::span<const Span> matches) {
  if (matches.empty() || !Follow(main_, {piece, matches.back().end}).dead()) return matches.size();
  const auto alive = [&](const Span& match) {
    return !Follow(lookahead_, {piece, match.end}).dead();
  };
  matches = matches.first(matches.size() - 1);
  if (matches.empty() || !alive(matches.front())) return 0;
  return std::ranges::partition_point(matches, alive) - matches.begin();
}

bool ChainFollower::Stops(uint64_t piece) {
  if (!Continues(RecordEnd(begin_))) return true;
  if (piece == pieces_.size()) return Finish(main_, begin_, end_).finished();
  return FirstMatch(main_, {piece, begin_}, end_).has_value();
}

uint64_t ChainFollower::RecordEnd(uint64_t position) {
  if (position < record_.start || position > record_.end) {
    record_ = {position, begin_ + block_.NextBreak(position - begin_)};
  }
  return record_.end;
}

const std::vector<Crossing>& ChainFollower::Crossings(uint64_t piece) {
  piece = pieces_.RowOf(piece).first;
  const auto [entry, is_new] = crossings_.try_emplace(piece);
  if (is_new && continues_) entry->second = FindCrossings(piece);
  return entry->second;
}

std::vector<Crossing> ChainFollower::FindCrossings(uint64_t k) {
  if (!last_record_) last_record_ = block_.text.substr(block_.RecordStart(block_.text.size()));
  const Piece& piece = pieces_.piece(k);
  std::optional<Seam> seam;
  if (piece.has_plus && overlap_.runs.size() > 0) {
    seam.emplace(pieces_.RunMatcher(k), piece.size, end_, overlap_.runs);
  } else if (!piece.has_plus && piece.size > 1 && !overlap_.bytes.empty()) {
    seam.emplace(pieces_.Matcher(k), end_, *last_record_, overlap_.bytes.substr(0, piece.size - 1));
  } else {
    return {};
  }
  std::vector<Crossing> crossings;
  seam->ForEach(end_ - last_record_->size(), end_, [&](const MatchStretch& stretch) {
    if (!stretch.slides) {
      if (stretch.end > end_) crossings.push_back({stretch.start, stretch.limit - 1, stretch.end});
      return;
    }
    const uint64_t inside = end_ + 1 - std::min(stretch.end, end_ + 1);
    for (uint64_t start = stretch.start + inside; start < stretch.limit; ++start) {
      crossings.push_back({start, start, stretch.EndOf(start)});
    }
  });
  return crossings;
}

}  // namespace mpcmatch
