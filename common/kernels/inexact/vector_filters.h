// The two vector loops that look for one inexact pattern. Each reads a text that has
// kInexactPadding, knows nothing of records or exact ends, and may pass a few wrong places.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "common/kernels/scan/probes.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

struct FilterPattern {
  std::span<const Element> elements;
  std::span<const Probe> probes;  // By symbol.
  uint32_t most;                  // The largest distance.
};

// Sets bit i of `passed` if at most `most` elements fail at the start i of `text`, for i below
// `starts`. It may set further bits up to the next multiple of 256, and `passed` has room for them.
// Returns the work, in cycles.
//
// Each start has a counter in a lane of a vector, and each element is compared with a vector of
// text. Once all counters of 128 or 256 starts are over `most`, the other elements are left out.
// REQUIRES: the pattern fits in the text at each of the starts.
uint64_t FilterByMismatches(const FilterPattern& pattern, const char* text, size_t starts,
                            std::span<uint64_t> passed);

// Sets bit i of `passed` if a span of `text` that ends with byte i is at most `most` edits from the
// pattern. `passed` has a bit for each byte, and more of its bits may be set than that.
// Returns the work, in cycles.
//
// This is Myers' bit-vector algorithm, turned on its side as in Sassy (Beeloo and Groot Koerkamp):
// a word holds the differences between 64 neighbouring cells in one row of the table of distances,
// and a dozen operations give the next row. So a pattern may have any length. Each lane of a vector
// works on a stretch of the text of its own.
uint64_t FilterByEdits(const FilterPattern& pattern, std::string_view text,
                       std::span<uint64_t> passed);

}  // namespace mpcmatch
