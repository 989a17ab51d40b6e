#include "common/kernels/star/piece_finder.h"

#include <algorithm>

namespace mpcmatch {
namespace {

// Hashing a gram at every position costs about as much as this many vector scans.
constexpr uint64_t kScansPerIndex = 32;
// Scanning a chunk costs about as much as the call that starts the scan.
constexpr size_t kIndexChunk = 1024;
// As do this many comparisons of single bytes, which find the pieces that occur everywhere.
constexpr size_t kNearbyComparisons = 24;
// Compiling a piece costs about as much as this many, and a kilobyte. That matters only in a set
// of more pieces than this, most of which are looked for once.
constexpr size_t kComparisonsPerCompile = 4096;
constexpr size_t kCheaplyCompiledPieces = 4096;

}  // namespace

std::optional<Span> PieceFinder::Find(size_t k, size_t from, size_t to) {
  if (to - from < pieces_.piece(k).size) return std::nullopt;
  if (const std::optional<Span> near = FindNearby(k, from, to)) return near;
  if (!indexed_ && scanned_ > kScansPerIndex * text_.size()) BuildIndex();
  if (indexed_) return FindByIndex(k, from, to);
  const std::optional<Span> match = Scanner(k).Find(from, to);
  scanned_ += (match ? match->start : to) - from;
  return match;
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

std::optional<Span> PieceFinder::FindByIndex(size_t k, size_t from, size_t to) {
  const auto [id, offset] = pieces_.anchors().of_piece[k];
  if (id == Anchors::kNone) return Scanner(k).Find(from, to);
  const Piece& piece = pieces_.piece(k);
  const std::vector<uint32_t>& chunks = chunks_[id];
  // Where matches have no one length, or are longer than a chunk, only the first leap pays.
  const bool leaps = !piece.has_plus && piece.size <= kIndexChunk;
  for (auto chunk = std::ranges::lower_bound(chunks, (from + offset) / kIndexChunk);
       chunk != chunks.end(); ++chunk) {
    const size_t begin = *chunk * kIndexChunk;
    const size_t first = std::max(begin, from + offset) - offset;
    if (first >= to) break;
    if (!leaps) return Scanner(k).Find(first, to);
    const size_t stop = std::min(to, begin + kIndexChunk - offset + piece.size - 1);
    if (const std::optional<Span> match = Scanner(k).Find(first, stop)) return match;
  }
  return std::nullopt;
}

void PieceFinder::BuildIndex() {
  const Anchors& anchors = pieces_.anchors();
  chunks_.resize(anchors.id_of_hash.size());
  std::vector<GramHit> hits;
  for (size_t begin = 0; begin < text_.size(); begin += kIndexChunk) {
    hits.clear();
    anchors.filter.Scan(pieces_.alphabet(), text_, begin,
                        std::min(begin + kIndexChunk, text_.size()), hits);
    const auto chunk = static_cast<uint32_t>(begin / kIndexChunk);
    for (const GramHit& hit : hits) {
      const auto anchor = anchors.id_of_hash.find(hit.hash);
      if (anchor == anchors.id_of_hash.end()) continue;
      std::vector<uint32_t>& chunks = chunks_[anchor->second];
      if (chunks.empty() || chunks.back() != chunk) chunks.push_back(chunk);
    }
  }
  indexed_ = true;
}

}  // namespace mpcmatch
