#include "common/kernels/star/piece_keys.h"

#include <algorithm>
#include <utility>

#include <absl/container/flat_hash_map.h>

#include "common/kernels/symbols.h"

namespace mpcmatch {
namespace {

// A key that tells less than this is in most chunks, and its hits would only cost time.
constexpr double kLeastKeyBits = 10;
// Hits that stay in the cache until they are sorted into chunks.
constexpr size_t kKeyHitsAtOnce = 4096;

// The stretch of `piece` that tells the most; empty if that is too little. An element with `+` may
// begin or end a stretch, since a match holds its last copy or its first there.
Extent RarestStretch(std::span<const Element> piece, std::span<const double> bits) {
  Extent best;
  double most = kLeastKeyBits;
  double sum = 0;
  for (size_t begin = 0, last = 0; last < piece.size(); ++last) {
    sum += bits[piece[last].symbol()];
    const size_t least = last > 0 && piece[last - 1].plus() ? last - 1 : 0;
    while (begin < last &&
           (begin < least || last - begin >= PieceKeys::kMaxSize || piece[begin].is_any())) {
      sum -= bits[piece[begin++].symbol()];
    }
    if (sum > most && !piece[last].is_any()) {
      best = {begin, last + 1};
      most = sum;
    }
  }
  return best;
}

}  // namespace

absl::StatusOr<PieceKeys> PieceKeys::Choose(const Alphabet& alphabet, std::span<const Piece> pieces,
                                            std::span<const Element> elements,
                                            const Histogram& histogram, MemoryBudget& memory) {
  const std::vector<double> bits = BitsOfSymbols(alphabet, histogram);
  PieceKeys keys;
  std::vector<Dictionary::Entry> entries;
  absl::flat_hash_map<std::string_view, uint32_t> ids;
  for (const Piece& piece : pieces) {
    const uint64_t begin = piece.begin - pieces.front().begin;
    const Extent stretch = RarestStretch(elements.subspan(begin, piece.size), bits);
    std::optional<Key>& key = keys.keys_.emplace_back();
    if (stretch.empty()) continue;
    const Dictionary::Entry entry{static_cast<uint32_t>(begin + stretch.begin),
                                  static_cast<uint32_t>(stretch.size())};
    const auto [known, is_new] =
        ids.try_emplace(AsBytes(elements.subspan(entry.begin, entry.size)), entries.size());
    if (is_new) entries.push_back(entry);
    key = {known->second, static_cast<uint32_t>(stretch.begin)};
  }
  keys.count_ = entries.size();
  MPC_ASSIGN_OR_RETURN(keys.dictionary_, Dictionary::Compile(alphabet, elements, std::move(entries),
                                                             histogram, memory));
  return keys;
}

std::vector<bool> PieceKeys::OccurIn(std::string_view text) const {
  std::vector<bool> occurs(count_);
  DictionaryScanner scanner(*dictionary_, text);
  std::vector<DictionaryHit> hits;
  for (size_t at = 0; at < text.size(); hits.clear()) {
    at = scanner.List(at, text.size(), kKeyHitsAtOnce, hits);
    for (const DictionaryHit& hit : hits) occurs[hit.entry] = true;
  }
  return occurs;
}

Extent KeyIndex::Next(uint32_t key, size_t from, size_t to) {
  if (from >= to) return {};
  if (read_ < to) ReadUpTo(to);
  const std::vector<uint32_t>& chunks = chunks_[key];
  const auto chunk = std::ranges::lower_bound(chunks, from / chunk_size_);
  if (chunk == chunks.end()) return {};
  return ExtentAt(*chunk * chunk_size_, chunk_size_) & Extent{from, to};
}

void KeyIndex::ReadUpTo(size_t limit) {
  // A list that has grown by doubling takes up to eight bytes for each chunk.
  const size_t most_listed = text_size_ / 8 + chunks_.size();
  limit = std::min(text_size_, limit + chunk_size_);  // So that short records share a call.
  for (std::vector<DictionaryHit> hits; read_ < limit; hits.clear()) {
    read_ = scanner_.List(read_, limit, kKeyHitsAtOnce, hits);
    for (const DictionaryHit& hit : hits) {
      std::vector<uint32_t>& chunks = chunks_[hit.entry];
      const uint32_t chunk = hit.start / chunk_size_;
      if (!chunks.empty() && chunks.back() == chunk) continue;
      chunks.push_back(chunk);
      ++listed_;
    }
    while (listed_ > most_listed) DoubleChunks();
  }
}

void KeyIndex::DoubleChunks() {
  chunk_size_ *= 2;
  listed_ = 0;
  for (std::vector<uint32_t>& chunks : chunks_) {
    for (uint32_t& chunk : chunks) chunk /= 2;
    chunks.erase(std::unique(chunks.begin(), chunks.end()), chunks.end());
    listed_ += chunks.size();
  }
}

}  // namespace mpcmatch
