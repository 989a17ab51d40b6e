#include "common/kernels/dictionary/letter_model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mpcmatch {
namespace {

// Enough to know the share of each common letter to a few percent.
constexpr size_t kSampledEntries = 1024;
constexpr size_t kSampledElements = 32;
// The entries weigh as much as a histogram of so many bytes.
constexpr double kEntriesWeight = 64;
// Letters are not independent: in prose, source and binaries alike, the next one of a short string
// agrees about this often, however many letters there are.
constexpr double kMinLetterChance = 1.0 / 16;

std::array<double, 256> LetterSharesOf(const EntryList& list) {
  std::array<double, 256> shares;
  shares.fill(1.0 / 256);
  const size_t step = list.entries.size() / kSampledEntries + 1;
  for (size_t number = 0; number < list.entries.size(); number += step) {
    const std::span elements = list.ElementsOf(number);
    for (const Element element : elements.first(std::min(elements.size(), kSampledElements))) {
      if (element.is_literal()) ++shares[element.symbol()];
    }
  }
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= total;
  return shares;
}

}  // namespace

LetterModel::LetterModel(const EntryList& list) {
  const std::array<double, 256> in_entries = LetterSharesOf(list);
  std::array<double, 256> in_text{};
  for (int byte = 0; byte < 256; ++byte) {
    in_text[list.alphabet.Fold(byte)] += list.histogram[byte];
    in_text[byte] += kEntriesWeight * in_entries[byte];
  }
  const double total = std::accumulate(in_text.begin(), in_text.end(), 0.0);
  for (int byte = 0; byte < 256; ++byte) {
    rarity_[byte] = static_cast<uint16_t>(8 * std::log2(total / in_text[byte]));
    letter_chance_ += in_entries[byte] * in_text[byte] / total;
  }
  letter_chance_ = std::max(letter_chance_, kMinLetterChance);
}

double LetterModel::MatchChance(size_t literals) const {
  return std::pow(letter_chance_, literals);
}

}  // namespace mpcmatch
