#include "common/kernels/scan/kmp.h"

namespace mpcmatch {

KmpMatcher::KmpMatcher(const Alphabet& alphabet, std::span<const Element> elements)
    : alphabet_(alphabet), elements_(elements), borders_(elements.size() + 1) {
  uint32_t border = 0;
  for (size_t i = 1; i < elements.size(); ++i) {
    const Symbol symbol = elements[i].symbol();
    while (border > 0 && elements[border].symbol() != symbol) border = borders_[border];
    if (elements[border].symbol() == symbol) ++border;
    borders_[i + 1] = border;
  }
}

StartSet KmpMatcher::Find(std::string_view text) const {
  StartSet starts(text.size());
  const std::span<const Element> elements = elements_;
  const uint32_t overlap = borders_.back();
  uint32_t matched = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    const Symbol symbol = alphabet_.Fold(text[i]);
    while (matched > 0 && elements[matched].symbol() != symbol) matched = borders_[matched];
    if (elements[matched].symbol() == symbol && ++matched == elements.size()) {
      starts.Add(i + 1 - elements.size());
      matched = overlap;
    }
  }
  return starts;
}

}  // namespace mpcmatch
