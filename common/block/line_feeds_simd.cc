#include "common/block/line_feeds.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/block/line_feeds_simd.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {

size_t CountLineFeedsIn(const uint8_t* text, size_t size) {
  namespace hn = hwy::HWY_NAMESPACE;
  const hn::ScalableTag<uint8_t> tag;
  const size_t lanes = hn::Lanes(tag);
  const auto feed = hn::Set(tag, '\n');
  const auto count_at = [&](size_t at) HWY_ATTR {
    return hn::CountTrue(tag, hn::Eq(hn::LoadU(tag, text + at), feed));
  };
  size_t count = 0;
  size_t at = 0;
  for (; at + 4 * lanes <= size; at += 4 * lanes) {
    count +=
        count_at(at) + count_at(at + lanes) + count_at(at + 2 * lanes) + count_at(at + 3 * lanes);
  }
  for (; at + lanes <= size; at += lanes) count += count_at(at);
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
