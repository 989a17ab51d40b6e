#include "common/algorithms/star/chain_follower.h"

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
  const uint64_t bytes_per_piece = pieces.max_runs() > 0 ? 2560 : 256;
  // Only the runs nearest to the boundary go into the seam, and each is cut.
  const uint64_t run_seam =
      overlap.runs.size() == 0 ? 0
                               : std::min(2 * pieces.max_runs() * pieces.run_cap(),
                                          overlap.runs.bounds.back() - overlap.runs.bounds.front());
  return pieces.size() * bytes_per_piece + 2 * overlap.bytes.size() + run_seam;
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
  const bool has_plus = pieces_.piece(piece).has_plus;
  if (!is_new || !continues_ || (has_plus ? overlap_.runs.size() == 0 : overlap_.bytes.empty())) {
    return entry->second;
  }

  std::optional<Seam>& seam = has_plus ? run_seam_ : byte_seam_;
  if (!seam) {
    const std::string_view record = block_.text.substr(block_.RecordStart(block_.text.size()));
    if (has_plus) {
      seam.emplace(end_, overlap_.runs, end_ - record.size(), pieces_.max_runs(),
                   pieces_.run_cap());
    } else {
      const size_t size = std::min(record.size(), pieces_.max_fixed_size() - 1);
      seam.emplace(end_, record.substr(record.size() - size), overlap_.bytes);
    }
  }
  const uint64_t size = pieces_.piece(piece).size;
  return entry->second = seam->Crossings(pieces_.Matcher(piece),
                                         has_plus ? size * pieces_.run_cap() : size - 1);
}

}  // namespace mpcmatch
