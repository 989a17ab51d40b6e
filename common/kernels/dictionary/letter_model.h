#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "common/kernels/dictionary/entry_group.h"

namespace mpcmatch {

// Guesses how often literals occur in the text, from its histogram and a sample of the entries,
// which stands in where the histogram has little to say. It guides speed and never the answer.
class LetterModel {
 public:
  explicit LetterModel(const EntryList& list);

  // The rarer a literal, the higher; in eighths of a bit, so that those of a row add up.
  uint32_t Rarity(uint8_t literal) const { return rarity_[literal]; }

  // The chance that so many neighbouring literals of a typical entry match at a given position.
  double MatchChance(size_t literals) const;

 private:
  std::array<uint16_t, 256> rarity_{};
  double letter_chance_ = 0;
};

}  // namespace mpcmatch
