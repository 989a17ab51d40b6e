#include "common/algorithms/dictionary/chain_queue.h"

#include <algorithm>

namespace mpcmatch {
namespace {

// A few pieces rule out nearly as many records as all would.
constexpr uint64_t kMostPiecesTested = 16;
// Counting the starts in a shorter stretch at once would save little over taking them in turn.
constexpr uint64_t kLeastCountedStretch = 128;

}  // namespace

ChainQueue::ChainQueue(const Machine& machine, const ChainedPatterns& chained,
                       const BeyondBlock& beyond, uint64_t from)
    : machine_(machine),
      chained_(chained),
      exits_(beyond.exits),
      follower_(machine, *chained.set, beyond.break_after, beyond.overlap),
      record_starts_(machine.block()),
      floor_(from) {
  for (uint32_t i = 0; i < chained.patterns.size(); ++i)
    Enqueue(i, SkipRecordsLackingPieces(i, from));
}

std::optional<Match> ChainQueue::Pop() {
  const auto [first, index] = queue_.top();
  queue_.pop();
  if (const uint64_t floor = FloorOf(index); first.start < floor) {
    Enqueue(index, floor);
    return std::nullopt;
  }
  const uint64_t record_end = follower_.RecordEnd(first.start);
  const bool ends_in_block = record_end < machine_.end();
  if (first.end <= record_end || !ends_in_block) {
    if (const std::optional<uint64_t> end = EndOfChain(index, first.end)) {
      Enqueue(index, first.start + 1);
      return Match{first.start, *end, chained_.patterns[index].id};
    }
  }
  // A later start in the same record can do no better.
  if (ends_in_block) Enqueue(index, SkipRecordsLackingPieces(index, record_end + 1));
  return std::nullopt;
}

void ChainQueue::PopAndCount(uint64_t limit, CountSink add) {
  const auto [first, index] = queue_.top();
  const auto [id, pieces] = chained_.patterns[index];
  const Piece& piece = chained_.pieces[pieces.begin];
  // If a chain from the end of a stretch finishes, so does that of every first piece inside it. A
  // vector scan counts those, which pays for a piece that is too common to have a key.
  if (first.start >= FloorOf(index) && !piece.has_plus && !chained_.set->keys()->Of(pieces.begin)) {
    for (uint64_t size = std::min(limit, follower_.RecordEnd(first.start)) - first.start;
         size >= std::max(kLeastCountedStretch, piece.size); size /= 2) {
      if (!EndOfChain(index, first.start + size)) continue;
      const Extent starts = ExtentAt(first.start, size - piece.size + 1);
      add(id, follower_.CountMatches(pieces.begin, starts));
      queue_.pop();
      Enqueue(index, starts.end);
      return;
    }
  }
  if (Pop()) add(id, 1);
}

void ChainQueue::Enqueue(uint32_t index, uint64_t from) {
  const uint64_t piece = chained_.patterns[index].pieces.begin;
  if (const std::optional<Span> first = follower_.NextMatch(piece, from))
    queue_.push({*first, index});
}

uint64_t ChainQueue::FloorOf(uint32_t index) const {
  if (floors_.empty()) return floor_;
  const auto own = floors_.find(chained_.patterns[index].id);
  return own == floors_.end() ? floor_ : std::max(floor_, own->second);
}

// Gives the first position from `from` on whose record may hold the pattern's later pieces.
uint64_t ChainQueue::SkipRecordsLackingPieces(uint32_t index, uint64_t from) {
  const Extent pieces = chained_.patterns[index].pieces;
  const uint64_t end = std::min(pieces.end, pieces.begin + kMostPiecesTested);
  uint64_t latest = from;
  for (uint64_t k = pieces.begin + 1; k < end; ++k) {
    latest = std::max(latest, follower_.NextPossible(k, from));
  }
  if (latest == from) return from;
  return std::max(from, machine_.begin() + record_starts_.Of(latest - machine_.begin()));
}

// Where the pattern ends if its first piece does at `position`; nothing if the chain dies.
std::optional<uint64_t> ChainQueue::EndOfChain(uint32_t index, uint64_t position) {
  ChainState state = follower_.Follow({chained_.patterns[index].pieces.begin + 1, position});
  if (!exits_.Apply(state) || state.dead()) return std::nullopt;
  return state.position;
}

}  // namespace mpcmatch
