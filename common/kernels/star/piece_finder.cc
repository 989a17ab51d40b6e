#include "common/kernels/star/piece_finder.h"

#include <algorithm>

#include "common/kernels/folded_runs.h"

namespace mpcmatch {
namespace {

// The pass that makes an index costs about as much as this many vector scans.
constexpr uint64_t kScansPerIndex = 16;
// Runs of more bytes than this are rare, and are not walked over to save a scan.
constexpr size_t kLongestWalk = 1024;
// This many comparisons of single bytes cost about as much as the call that starts a scan, and find
// the pieces that occur everywhere.
constexpr size_t kNearbyComparisons = 24;
// Compiling a piece costs about as much as this many, and a kilobyte. That matters only in a set
// of more pieces than this, most of which are looked for once.
constexpr size_t kComparisonsPerCompile = 4096;
constexpr size_t kCheaplyCompiledPieces = 4096;

}  // namespace

std::optional<Span> PieceFinder::Find(size_t k, size_t from, size_t to) {
  if (to - from < pieces_.piece(k).size) return std::nullopt;
  if (const PieceKeys::Key* key = IndexedKey(k)) return FindByIndex(k, *key, from, to);
  const std::optional<Span> match = Scan(k, from, to);
  scanned_ += (match ? match->start : to) - from;
  return match;
}

size_t PieceFinder::NextPossible(size_t k, size_t from) {
  const PieceKeys::Key* key = IndexedKey(k);
  if (key == nullptr) return from;
  const Extent key_starts = index_->Next(key->id, from + key->offset, text_.size());
  return key_starts.empty() ? text_.size() : key_starts.begin;
}

const PieceKeys::Key* PieceFinder::IndexedKey(size_t k) {
  if (!index_) {
    const bool pays = pieces_.has_many_patterns() || scanned_ > kScansPerIndex * text_.size();
    if (!pays || !pieces_.keys().ok()) return nullptr;
    keys_ = &*pieces_.keys();
    index_.emplace(*keys_, text_);
  }
  return keys_->Of(k) ? &*keys_->Of(k) : nullptr;
}

std::optional<Span> PieceFinder::Scan(size_t k, size_t from, size_t to) {
  const std::optional<Span> near = FindNearby(k, from, to);
  return near ? near : Scanner(k).Find(from, to);
}

PieceFinder::Leap PieceFinder::FindRow(size_t k, size_t from, size_t to) {
  const PieceSet::Row row = pieces_.RowOf(k);
  Track& track = tracks_[row.first];
  std::deque<Span>& matches = track.matches;
  for (; !matches.empty() && matches.front().start < from; matches.pop_front()) {
    track.from = matches.front().end;
  }
  if (matches.empty() || from < track.from) {
    matches.clear();
    track.from = from;
    track.complete = false;
  }
  while (!track.complete && matches.size() < row.end - k) {
    const std::optional<Span> match = Find(k, matches.empty() ? from : matches.back().end, to);
    if (match) matches.push_back(*match);
    track.complete = !match;
  }
  const size_t found = std::min(matches.size(), row.end - k);
  return {found, found == 0 ? from : matches[found - 1].end};
}

PieceScanner& PieceFinder::Scanner(size_t k) {
  k = pieces_.RowOf(k).first;
  if (k >= scanners_.size()) scanners_.resize(k + 1);
  if (!scanners_[k]) scanners_[k].emplace(pieces_.Matcher(k), text_);
  return *scanners_[k];
}

std::optional<Span> PieceFinder::FindNearby(size_t k, size_t from, size_t to) const {
  const std::span<const Element> elements = pieces_.ElementsOf(k);
  const bool spares_compiling = pieces_.size() > kCheaplyCompiledPieces &&
                                (k >= scanners_.size() || !scanners_[k]) &&
                                pieces_.RowOf(k).first == k;
  const size_t budget = spares_compiling ? kComparisonsPerCompile : kNearbyComparisons;
  if (pieces_.piece(k).has_plus || elements.size() > budget) return std::nullopt;
  size_t matched = 0;
  for (size_t i = 0; i < budget && from + elements.size() <= to; ++i) {
    if (!pieces_.alphabet().Accepts(elements[matched].symbol(), text_[from + matched])) {
      ++from;
      matched = 0;
    } else if (++matched == elements.size()) {
      return Span{from, from + matched};
    }
  }
  return std::nullopt;
}

std::optional<Span> PieceFinder::FindByIndex(size_t k, const PieceKeys::Key& key, size_t from,
                                             size_t to) {
  const Piece& piece = pieces_.piece(k);
  for (Extent key_starts = index_->Next(key.id, from + key.offset, to); !key_starts.empty();
       key_starts = index_->Next(key.id, key_starts.end, to)) {
    std::optional<Extent> reach =
        Extent{key_starts.begin, key_starts.end + piece.size - 1} - key.offset;
    if (piece.has_plus) reach = ReachOfPlus(k, key_starts, {from, to});
    if (!reach) return Scan(k, from, to);
    // Ends never fall, so no match that leaves the reach starts before one that lies in it.
    if (const std::optional<Span> match = Scan(k, reach->begin, std::min(reach->end, to)))
      return match;
  }
  return std::nullopt;
}

// The part of `range` that holds every match of piece `k` whose key starts in `key_starts`. Nothing
// if long runs hide how far that is.
std::optional<Extent> PieceFinder::ReachOfPlus(size_t k, Extent key_starts, Extent range) const {
  const Alphabet& alphabet = pieces_.alphabet();
  const size_t runs = pieces_.piece(k).size;  // A match touches no more than it has elements.
  const size_t walk = kLongestWalk + 2 * runs;
  const Extent seen =
      Extent{key_starts.begin - std::min(key_starts.begin, walk), key_starts.end + walk} & range;
  Extent reach = key_starts;
  reach.begin =
      seen.begin +
      StartOfLastRuns(alphabet, text_.substr(seen.begin, key_starts.begin - seen.begin), runs);
  for (size_t i = 0; i < runs && reach.end < seen.end; ++i) {
    reach.end = FoldedRunEnd(alphabet, text_.substr(0, seen.end), reach.end);
  }
  if (reach.begin == seen.begin && seen.begin > range.begin) return std::nullopt;
  if (reach.end == seen.end && seen.end < range.end) return std::nullopt;
  return reach;
}

}  // namespace mpcmatch
