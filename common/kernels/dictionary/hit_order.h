#pragma once

#include <cstddef>
#include <span>

#include "common/kernels/dictionary/dictionary.h"

namespace mpcmatch {

// Sorts by start and then entry. REQUIRES: the hits start in [from, to).
void SortHits(std::span<DictionaryHit> hits, size_t from, size_t to);

}  // namespace mpcmatch
