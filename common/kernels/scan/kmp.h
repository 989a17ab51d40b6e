#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "common/kernels/start_set.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// Finds a literal in linear time on any text (Knuth, Morris and Pratt). Thread-safe.
class KmpMatcher {
 public:
  // `alphabet` and `elements` must outlive the matcher.
  // REQUIRES: `elements` are literals, at least one; `+` is ignored.
  KmpMatcher(const Alphabet& alphabet, std::span<const Element> elements);

  // The starts of the matches that lie in `text`.
  StartSet Find(std::string_view text) const;

 private:
  const Alphabet& alphabet_;
  const std::span<const Element> elements_;
  std::vector<uint32_t> borders_;  // The longest proper border of the prefix of each length.
};

}  // namespace mpcmatch
