#include "common/kernels/star/chain_batch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/star/chain_batch_simd.cc"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mpcmatch::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void GatherAll(std::span<uint32_t> offsets, const uint32_t* table, uint32_t begin) {
  const hn::ScalableTag<uint32_t> d;
  const hn::RebindToSigned<decltype(d)> indexes;
  const size_t lanes = hn::Lanes(d);
  size_t i = 0;
  for (; i + lanes <= offsets.size(); i += lanes) {
    const auto index = hn::Sub(hn::LoadU(d, &offsets[i]), hn::Set(d, begin));
    hn::StoreU(hn::GatherIndex(d, table, hn::BitCast(indexes, index)), d, &offsets[i]);
  }
  for (; i < offsets.size(); ++i) offsets[i] = table[offsets[i] - begin];
}

}  // namespace mpcmatch::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mpcmatch {

HWY_EXPORT(GatherAll);

void LookUpAll(std::span<uint32_t> offsets, const uint32_t* table, uint32_t begin) {
  HWY_DYNAMIC_DISPATCH(GatherAll)(offsets, table, begin);
}

}  // namespace mpcmatch
#endif
