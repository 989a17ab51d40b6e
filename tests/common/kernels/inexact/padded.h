#pragma once

#include <string_view>
#include <vector>

#include "common/kernels/inexact/inexact_pattern.h"
#include "common/pattern/pattern_set.h"

namespace mpcmatch::test {

// A copy with kInexactPadding and no byte more, so that a sanitizer sees every read beyond that.
class PaddedText {
 public:
  explicit PaddedText(std::string_view text) : bytes_(text.size() + 2 * kInexactPadding, 'A') {
    text.copy(&bytes_[kInexactPadding], text.size());
  }
  std::string_view view() const {
    return {&bytes_[kInexactPadding], bytes_.size() - 2 * kInexactPadding};
  }

 private:
  std::vector<char> bytes_;
};

inline InexactPatterns InexactPatternsIn(const PatternSet& set) {
  return {set.alphabet, set.elements, set.pieces, set.tolerance};
}

}  // namespace mpcmatch::test
