#include <algorithm>

#include "bench/plain_read.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bench/plain_read_simd.cc"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::bench::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

bool AnyBitSet(std::string_view text) {
  // Left to the hardware's own prefetcher, a read is a sixth slower, which would flatter us.
  constexpr size_t kPrefetchDistance = 2048;
  constexpr size_t kCacheLine = 64;
  const hn::CappedTag<uint8_t, kCacheLine> d;
  const auto* bytes = reinterpret_cast<const uint8_t*>(text.data());
  auto any = hn::Zero(d);
  for (size_t line = 0; line + kCacheLine <= text.size(); line += kCacheLine) {
    hwy::Prefetch(bytes + std::min(line + kPrefetchDistance, text.size()));
    for (size_t i = 0; i < kCacheLine; i += hn::Lanes(d)) {
      any = hn::Or(any, hn::LoadU(d, bytes + line + i));
    }
  }
  return !hn::AllTrue(d, hn::Eq(any, hn::Zero(d)));
}

int64_t Target() { return HWY_TARGET; }

}  // namespace mpcmatch::bench::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch::bench {

HWY_EXPORT(AnyBitSet);
HWY_EXPORT(Target);

bool PlainRead(std::string_view text) { return HWY_DYNAMIC_DISPATCH(AnyBitSet)(text); }

std::string_view InstructionSet() { return hwy::TargetName(HWY_DYNAMIC_DISPATCH(Target)()); }

}  // namespace mpcmatch::bench
#endif
