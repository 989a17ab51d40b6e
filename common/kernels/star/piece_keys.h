#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "common/kernels/dictionary/dictionary.h"
#include "common/kernels/extent.h"

// Lets one pass over a text say where each of many pieces can be.
//
// A piece's *key* is a stretch of its elements that every match holds just as it is written, chosen
// to be rare. The key of `GA+TTCG+A` is `ATTCG`. The keys of all pieces make one Dictionary, and a
// piece is then looked for only near the hits of its key.
//
// That dictionary in turn filters by a part of each entry (dictionary/key_table.h). Its choice
// cannot serve here: it takes only literals, all of one length, and knows nothing of `+`.

namespace mpcmatch {

// Thread-safe.
class PieceKeys {
 public:
  // Rare enough in any text, and short enough to verify in a few steps.
  static constexpr size_t kMaxSize = 32;

  struct Key {
    uint32_t id = 0;      // Equal keys share one.
    uint32_t offset = 0;  // The elements before it in its piece.
  };

  // `elements` begin with those of the first piece. All arguments but `pieces` must outlive the
  // keys. Fails if the dictionary does not fit `memory`.
  static absl::StatusOr<PieceKeys> Choose(const Alphabet& alphabet, std::span<const Piece> pieces,
                                          std::span<const Element> elements,
                                          const Histogram& histogram, MemoryBudget& memory);

  // Nothing if every stretch of piece `k` is expected to occur all over the text.
  const std::optional<Key>& Of(size_t k) const { return keys_[k]; }

  // By id: whether the key occurs in `text`.
  std::vector<bool> OccurIn(std::string_view text) const;

 private:
  friend class KeyIndex;

  std::vector<std::optional<Key>> keys_;
  size_t count_ = 0;  // Of different keys.
  std::unique_ptr<const Dictionary> dictionary_;
};

// The chunks of one text in which each key starts. It reads the text only as far as it is asked
// about, and takes no more memory than the text. Used by one thread at a time.
class KeyIndex {
 public:
  // Both must outlive the index.
  KeyIndex(const PieceKeys& keys, std::string_view text)
      : scanner_(*keys.dictionary_, text), text_size_(text.size()), chunks_(keys.count_) {}

  // The first part of [from, to) in which the key may start: at most a chunk, and empty if there
  // is none. REQUIRES: to <= text.size().
  Extent Next(uint32_t key, size_t from, size_t to);

 private:
  void ReadUpTo(size_t limit);
  void DoubleChunks();

  DictionaryScanner scanner_;
  const size_t text_size_;
  size_t read_ = 0;
  // Scanning a chunk of this size costs about as much as the call that starts the scan.
  size_t chunk_size_ = 1024;
  std::vector<std::vector<uint32_t>> chunks_;  // By key, rising.
  size_t listed_ = 0;                          // The chunks in all those lists.
};

}  // namespace mpcmatch
