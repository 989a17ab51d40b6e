#include "common/algorithms/star/chain_follower.h"

#include "common/kernels/scan/seam.h"

namespace mpcmatch {

ChainFollower::ChainFollower(const Machine& machine, const PieceSet& pieces, uint64_t break_after,
                             const StarOverlap& overlap)
    : block_(machine.block()),
      text_(block_.text.Whole()),
      begin_(machine.begin()),
      end_(machine.end()),
      pieces_(pieces),
      continues_(break_after > end_),
      overlap_(overlap),
      batch_(pieces, text()),
      main_{PieceFinder(pieces, text())},
      lookahead_{PieceFinder(pieces, text())} {}

uint64_t ChainFollower::Memory(const PieceSet& pieces, const StarOverlap& overlap) {
  // A step and a scanner on each trail. Compiling a piece with `+` takes the most.
  const uint64_t bytes_per_piece = pieces.has_plus() ? 2560 : 256;
  // A seam is made for one piece at a time.
  return pieces.size() * bytes_per_piece + 2 * overlap.memory();
}

ChainState ChainFollower::Follow(Trail& trail, ChainState state) {
  const uint64_t record_end = RecordEnd(std::min(state.position, end_));
  path_.clear();
  while (!pieces_.IsPastEnd(state.piece) && state.position < end_) {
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
  if (!state.settled() && pieces_.IsPastEnd(state.piece)) {
    state = Finish(trail, state, record_end);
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

std::vector<ChainState> ChainFollower::FollowSideBySide(uint64_t piece,
                                                        std::span<const Span> matches) {
  std::vector<uint32_t> offsets;
  offsets.reserve(matches.size());
  for (const Span& match : matches) offsets.push_back(match.end - begin_);
  const size_t to = RecordEnd(matches.front().end) - begin_;
  std::vector<ChainState> states;
  states.reserve(matches.size());
  for (const ChainBatch::Place& place : batch_.Follow(piece, std::move(offsets), to)) {
    states.push_back({place.piece, begin_ + place.offset});
  }
  return states;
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
  const Crossing* next =
      Continues(record_end) ? NextCrossing(state.piece, state.position) : nullptr;
  if (next == nullptr) return std::nullopt;
  return Span{next->last_start, next->end};
}

ChainState ChainFollower::Finish(Trail& trail, const ChainState& state, uint64_t record_end) {
  const uint64_t last = state.piece - 1;
  if (!pieces_.piece(last).open_end) return ChainState::Finished(state.position);
  if (state.position > end_) return state;
  const uint64_t end =
      std::min(begin_ + trail.finder.Scanner(last).OpenEnd(state.position - begin_), record_end);
  return Continues(end) ? ChainState{state.piece, end} : ChainState::Finished(end);
}

std::optional<Span> ChainFollower::NextMatch(uint64_t piece, uint64_t from) {
  if (const std::optional<Span> match = main_.finder.Find(piece, from - begin_, end_ - begin_)) {
    return Span{begin_ + match->start, begin_ + match->end};
  }
  const Crossing* crossing = NextCrossing(piece, from);
  if (crossing == nullptr) return std::nullopt;
  return Span{std::max(from, crossing->first_start), crossing->end};
}

const Crossing* ChainFollower::NextCrossing(uint64_t piece, uint64_t from) {
  const std::span<const Crossing> crossings = Crossings(piece);
  const auto next = std::ranges::lower_bound(crossings, from, {}, &Crossing::last_start);
  return next == crossings.end() ? nullptr : &*next;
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
  if (pieces_.IsPastEnd(piece)) return Finish(main_, {piece, begin_}, end_).finished();
  return FirstMatch(main_, {piece, begin_}, end_).has_value();
}

uint64_t ChainFollower::RecordEnd(uint64_t position) {
  if (position < record_.start || position > record_.end) {
    record_ = {position, begin_ + block_.NextBreak(position - begin_)};
  }
  return record_.end;
}

std::span<const Crossing> ChainFollower::Crossings(uint64_t piece) {
  piece = pieces_.RowOf(piece).first;
  if (!continues_ || !MayCross(piece)) return {};
  const auto [entry, is_new] = crossings_.try_emplace(piece);
  if (is_new) entry->second = FindCrossings(piece);
  return entry->second;
}

std::string_view ChainFollower::LastRecord() {
  if (!last_record_) last_record_ = text().substr(block_.RecordStart(block_.text.size()));
  return *last_record_;
}

// Among the pieces of many patterns, one look for all keys at the seam spares compiling most.
bool ChainFollower::MayCross(uint64_t k) {
  if (!pieces_.has_many_patterns() || !pieces_.keys().ok()) return true;
  const PieceKeys& keys = *pieces_.keys();
  if (!keys_at_seam_) {
    const std::string_view record = LastRecord();
    const size_t tail = std::min<size_t>(record.size(), pieces_.max_fixed_size());
    std::string seams = Cat(record.substr(record.size() - tail), overlap_.bytes);
    for (size_t i = 0; i < overlap_.runs.size(); ++i) {
      seams.append(std::min(overlap_.runs.Length(i), PieceKeys::kMaxSize),
                   overlap_.runs.letters[i]);
    }
    keys_at_seam_ = keys.OccurIn(seams);
  }
  return !keys.Of(k) || (*keys_at_seam_)[keys.Of(k)->id];
}

std::vector<Crossing> ChainFollower::FindCrossings(uint64_t k) {
  const std::string_view record = LastRecord();
  const Piece& piece = pieces_.piece(k);
  std::optional<Seam> seam;
  if (piece.has_plus && overlap_.runs.size() > 0) {
    seam.emplace(pieces_.RunMatcher(k), piece.size, end_, overlap_.runs);
  } else if (!piece.has_plus && piece.size > 1 && !overlap_.bytes.empty()) {
    seam.emplace(pieces_.Matcher(k), end_, record, overlap_.bytes.substr(0, piece.size - 1));
  } else {
    return {};
  }
  std::vector<Crossing> crossings;
  seam->ForEach(end_ - record.size(), end_, [&](const MatchStretch& stretch) {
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
