#include <algorithm>
#include <cstdint>

#include "common/block/line_feeds.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/block/line_feeds_simd.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Counts in whole vectors from `at`, and moves that past them.
template <typename Tag>
HWY_INLINE size_t CountInVectors(Tag tag, const uint8_t* text, size_t size, size_t& at) {
  const size_t lanes = hn::Lanes(tag);
  size_t count = 0;
  for (; at + lanes <= size; at += lanes) {
    count += hn::CountTrue(tag, hn::Eq(hn::LoadU(tag, text + at), hn::Set(tag, '\n')));
  }
  return count;
}

// The same with a counter in each lane, which takes half the instructions but must be added up.
template <typename Tag>
HWY_INLINE size_t CountInLanes(Tag tag, const uint8_t* text, size_t size, size_t& at) {
  constexpr size_t kVectors = 4;
  constexpr size_t kMostSteps = UINT8_MAX / kVectors;
  const hn::Repartition<uint64_t, Tag> words;
  const size_t lanes = hn::Lanes(tag);
  const auto minus_feeds = [&](size_t vector) HWY_ATTR {
    return hn::VecFromMask(tag,
                           hn::Eq(hn::LoadU(tag, text + at + vector * lanes), hn::Set(tag, '\n')));
  };
  auto sums = hn::Zero(words);
  while (const size_t steps = std::min((size - at) / (kVectors * lanes), kMostSteps)) {
    auto counts = hn::Zero(tag);
    for (size_t step = 0; step < steps; ++step, at += kVectors * lanes) {
      counts = hn::Sub(counts, hn::Add(hn::Add(minus_feeds(0), minus_feeds(1)),
                                       hn::Add(minus_feeds(2), minus_feeds(3))));
    }
    sums = hn::Add(sums, hn::SumsOf8(counts));
  }
  return hn::GetLane(hn::SumOfLanes(words, sums));
}

size_t CountLineFeedsIn(const uint8_t* text, size_t size) {
  const hn::ScalableTag<uint8_t> wide;
  const hn::CappedTag<uint8_t, 16> narrow;
  size_t at = 0;
  size_t count = size >= 4 * hn::Lanes(wide) ? CountInLanes(wide, text, size, at) : 0;
  count += CountInVectors(narrow, text, size, at);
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
