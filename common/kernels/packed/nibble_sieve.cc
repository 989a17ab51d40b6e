#include "common/kernels/packed/nibble_sieve.h"

#include <algorithm>

namespace mpcmatch {
namespace {

// The tables see the first nine elements from every start. With fewer single codes among those,
// most vectors would have a start that passes.
constexpr size_t kAlwaysSeen = 9;
constexpr int kFewestSingleCodes = 6;

// `set` and `clear` have the offsets at which a plane's bit must be so.
NibbleSieve::PlaneTables TablesFor(uint64_t set, uint64_t clear) {
  NibbleSieve::PlaneTables tables{};
  for (size_t nibble = 0; nibble < tables.size(); ++nibble) {
    for (uint64_t value = 0; value < 16; ++value) {
      for (int start = 0; start < 8; ++start) {
        const uint64_t wrong =
            (set << start >> 4 * nibble & ~value) | (clear << start >> 4 * nibble & value);
        if (wrong % 16 == 0) tables[nibble][value] |= 1 << start;
      }
    }
  }
  return tables;
}

}  // namespace

std::optional<NibbleSieve> NibbleSieve::For(std::span<const CodeProbe> probes) {
  const auto is_seen_single = [](CodeProbe probe) {
    return probe.offset < kAlwaysSeen && std::has_single_bit(probe.codes);
  };
  if (std::ranges::count_if(probes, is_seen_single) < kFewestSingleCodes) return std::nullopt;
  std::array<uint64_t, kBaseCodes> refused{};
  for (const auto [offset, codes] : probes) {
    for (size_t code = 0; code < kBaseCodes; ++code) {
      if ((codes >> code & 1) == 0) refused[code] |= uint64_t{1} << offset;
    }
  }
  return NibbleSieve{TablesFor(refused[0] & refused[2], refused[1] & refused[3]),
                     TablesFor(refused[0] & refused[1], refused[2] & refused[3]), refused};
}

bool NibbleSieve::Passes(const PackedText& text, size_t start) const {
  const uint64_t lows = PackedText::BitsAt(text.low, start);
  const uint64_t highs = PackedText::BitsAt(text.high, start);
  return ((~highs & ((~lows & refused[0]) | (lows & refused[1]))) |
          (highs & ((~lows & refused[2]) | (lows & refused[3])))) == 0;
}

}  // namespace mpcmatch
