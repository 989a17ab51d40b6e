#include "common/block/line_feeds.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/block/line_feeds_simd.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Counts in `kVectors` at a time from `at`, and moves that past them.
template <size_t kVectors, typename Tag>
HWY_INLINE size_t CountInVectors(Tag tag, const uint8_t* text, size_t size, size_t& at) {
  const size_t lanes = hn::Lanes(tag);
  size_t count = 0;
  for (; at + kVectors * lanes <= size; at += kVectors * lanes) {
#pragma GCC unroll 4
    for (size_t i = 0; i < kVectors; ++i) {
      count +=
          hn::CountTrue(tag, hn::Eq(hn::LoadU(tag, text + at + i * lanes), hn::Set(tag, '\n')));
    }
  }
  return count;
}

size_t CountLineFeedsIn(const uint8_t* text, size_t size) {
  const hn::ScalableTag<uint8_t> wide;
  const hn::CappedTag<uint8_t, 16> narrow;
  size_t at = 0;
  size_t count = CountInVectors<4>(wide, text, size, at);
  count += CountInVectors<1>(narrow, text, size, at);
  // Between dense matches most of the text is tail, so it gets one vector that ends where it does.
  if (const size_t lanes = hn::Lanes(narrow); size >= lanes) {
    const auto feeds = hn::Eq(hn::LoadU(narrow, text + size - lanes), hn::Set(narrow, '\n'));
    return count +
           hn::CountTrue(narrow, hn::AndNot(hn::FirstN(narrow, lanes - (size - at)), feeds));
  }
  for (; at < size; ++at) count += text[at] == '\n' ? 1 : 0;
  return count;
}

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(CountLineFeedsIn);

size_t CountLineFeeds(std::string_view text) {
  return HWY_DYNAMIC_DISPATCH(CountLineFeedsIn)(reinterpret_cast<const uint8_t*>(text.data()),
                                                text.size());
}

}  // namespace mpcmatch
#endif
