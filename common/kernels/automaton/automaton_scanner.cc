#include "common/kernels/automaton/automaton_scanner.h"

#include <algorithm>
#include <optional>

namespace mpcmatch {
namespace {

// In look-ups of the DFA, about what sweeps take for one byte.
int64_t CreditPerByte(const Automaton& automaton) { return 24 + automaton.states.size() / 4; }

// The credit for this much text can be saved up. It pays for building the DFA, and for long
// matches.
constexpr int64_t kMostBytesSaved = 4096;

}  // namespace

AutomatonScanner::AutomatonScanner(const AutomatonSet& set, const Passage& passage,
                                   const Borders& at_end)
    : set_(set), passage_(passage), at_end_(at_end), finder_(set.filter(), passage) {}

void AutomatonScanner::SkipTo(uint32_t automaton, int64_t offset) {
  int64_t& wanted_from = tracks_[automaton].wanted_from;
  wanted_from = std::max(wanted_from, offset);
}

int64_t AutomatonScanner::List(int64_t from, int64_t limit, size_t max_matches,
                               std::vector<AutomatonMatch>& out) {
  if (found_until_ <= from) found_until_ = finder_.Find(from, limit, candidates_);
  limit = LimitForMatches(from, std::min(limit, found_until_), max_matches);
  if (candidates_.empty()) return limit;

  const size_t first = out.size();
  const AutomatonSet::DfaLoan dfa = set_.BorrowDfa();
  for (const auto [automaton, begin, end] : candidates_) {
    Verify({automaton, std::max(begin, from), std::min(end, limit)}, tracks_[automaton], *dfa, out);
  }
  std::erase_if(candidates_, [limit](const CandidateRange& range) { return range.end <= limit; });
  if (set_.automata().size() > 1) std::sort(out.begin() + first, out.end());
  return limit;
}

int64_t AutomatonScanner::LimitForMatches(int64_t from, int64_t limit, size_t max_matches) const {
  const auto starts_before = [&](int64_t stop) {
    uint64_t starts = 0;
    for (const CandidateRange& range : candidates_) {
      starts += std::max<int64_t>(std::min(range.end, stop) - std::max(range.begin, from), 0);
    }
    return starts;
  };
  while (limit > from + 1 && starts_before(limit) > max_matches) limit = from + (limit - from) / 2;
  return limit;
}

const Border* AutomatonScanner::BorderOf(uint32_t automaton) const {
  const auto border = at_end_.find(automaton);
  return border == at_end_.end() ? nullptr : &border->second;
}

inline void AutomatonScanner::Verify(const CandidateRange& range, Track& track, LazyDfa& dfa,
                                     std::vector<AutomatonMatch>& out) {
  const Automaton& automaton = set_.automata()[range.automaton];
  if (!track.border) track.border = BorderOf(range.automaton);
  const Border* const border = *track.border;
  const int64_t stop = border == nullptr ? INT64_MAX : passage_.block_end();
  const int64_t rate = CreditPerByte(automaton);
  int64_t start = std::max(range.begin, track.wanted_from);
  const auto add = [&](int64_t end) {
    out.push_back({passage_.PositionOf(start), range.automaton, passage_.PositionOf(end)});
    start = track.wanted_from = start >= drops_overlaps_from_ ? end : start + 1;
  };
  while ((start = passage_.Align(start, automaton.reads_utf8)) < range.end) {
    if (track.backward != nullptr && start < track.backward->covered_until()) {
      const int64_t until = std::min(range.end, track.backward->covered_until());
      const std::optional<Span> match = track.backward->Find(start, until);
      start = match ? match->start - passage_.PositionOf(0) : until;
      if (match) add(match->end - passage_.PositionOf(0));
      continue;
    }
    track.credit =
        std::min(track.credit + rate * (start - track.earned_until), rate * kMostBytesSaved);
    track.earned_until = start;
    const int64_t end = dfa.EndOfMatch(range.automaton, passage_, start, stop, track.credit);
    if (end == LazyDfa::kNoMatch) {
      ++start;
    } else if (end != LazyDfa::kGaveUp) {
      add(end);
    } else {
      ++fallbacks_;
      if (track.backward == nullptr) {
        track.backward = std::make_unique<BackwardSearch>(automaton, passage_, border);
      }
      track.backward->Cover(start);
      // The sweeps spend most of what their stretch earns.
      track.earned_until += (track.backward->covered_until() - start) * 7 / 8;
    }
  }
}

}  // namespace mpcmatch
