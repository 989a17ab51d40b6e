#include "common/kernels/vector_width.h"

#include <hwy/targets.h>

namespace mpcmatch {

void AvoidVectorsThatSlowTheClock() {
#if HWY_ARCH_X86_64
  // VBMI2 came with Ice Lake, which no longer slows down much.
  if (__builtin_cpu_supports("avx512vbmi2")) return;
  hwy::GetChosenTarget().Update(hwy::SupportedTargets() & ~HWY_AVX3);
#endif
}

}  // namespace mpcmatch
