// Highway's choice of an instruction set, without its shared library. That library calibrates a
// timer whenever it is loaded, which takes as long as a small search. With the only two functions
// that mpcctl needs defined here, the linker leaves it out.

#include <hwy/targets.h>

#if HWY_ARCH_X86_64 && HWY_COMPILER_GCC_ACTUAL
#include <sys/platform/x86.h>

namespace hwy {

int64_t SupportedTargets() {
  int64_t targets = HWY_ENABLED_BASELINE;
  if (__builtin_cpu_supports("ssse3")) targets |= HWY_SSSE3;
  if (!__builtin_cpu_supports("x86-64-v2") || !__builtin_cpu_supports("pclmul") ||
      !__builtin_cpu_supports("aes")) {
    return targets;
  }
  targets |= HWY_SSE4;
  if (__builtin_cpu_supports("x86-64-v3")) targets |= HWY_AVX2;
  // The C library knows whether GLIBC_TUNABLES has turned AVX-512 off.
  if (__builtin_cpu_supports("x86-64-v4") && CPU_FEATURE_ACTIVE(AVX512F)) targets |= HWY_AVX3;
  return targets;
}

ChosenTarget& GetChosenTarget() {
  static ChosenTarget chosen;
  return chosen;
}

}  // namespace hwy
#endif
