// The vector loops that build a SkipIndex.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace mpcmatch {

// Sets the bucket of each gram of `text` to 0xFF. A whole byte can be written without reading it.
// REQUIRES: `filter` has 1 to 65,536 buckets.
void MarkGrams(std::string_view text, std::span<uint8_t> filter);

// Sets `bit` in `table` wherever `filter`, of the same size, is marked, and clears `filter`.
void MoveMarks(std::span<uint8_t> filter, uint8_t bit, std::span<uint8_t> table);

}  // namespace mpcmatch
