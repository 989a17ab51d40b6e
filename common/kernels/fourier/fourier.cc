#include "common/kernels/fourier/fourier.h"

#include <fftw3.h>

#include <array>
#include <bit>
#include <cmath>
#include <mutex>
#include <numbers>

namespace mpcmatch {
namespace {

// Measuring would find plans that are a little faster, but takes longer than most searches.
fftw_plan MakeFftwPlan(Direction direction, int size, int width) {
  static std::mutex planner;  // Of FFTW's calls, only those that execute a plan are thread-safe.
  const std::lock_guard lock(planner);
  fftw_complex* in = fftw_alloc_complex(size * width);
  fftw_complex* out = fftw_alloc_complex(size * width);
  fftw_plan plan = fftw_plan_many_dft(
      /*rank=*/1, &size, /*howmany=*/width, in, nullptr, /*istride=*/width, /*idist=*/1, out,
      nullptr, /*ostride=*/width, /*odist=*/1,
      direction == Direction::kForward ? FFTW_FORWARD : FFTW_BACKWARD,
      FFTW_ESTIMATE | FFTW_PRESERVE_INPUT);
  fftw_free(in);
  fftw_free(out);
  return plan;
}

// Plans are small and few, and last as long as the process.
fftw_plan FftwPlanFor(Direction direction, size_t size, size_t width) {
  struct Slot {
    std::once_flag made;
    fftw_plan plan = nullptr;
  };
  using SlotsByWidth = std::array<Slot, std::bit_width(kMaxFourierWidth)>;
  static std::array<std::array<SlotsByWidth, 32>, 2> slots;
  Slot& slot = slots[static_cast<int>(direction)][std::countr_zero(size)][std::countr_zero(width)];
  std::call_once(slot.made, [&] { slot.plan = MakeFftwPlan(direction, size, width); });
  return slot.plan;
}

}  // namespace

Complex RootOfUnity(size_t k, size_t n) {
  const long double angle = -2 * std::numbers::pi_v<long double> * (k % n) / n;
  return {static_cast<double>(std::cos(angle)), static_cast<double>(std::sin(angle))};
}

void Fourier(Direction direction, size_t size, const Complex* in, Complex* out, size_t width) {
  fftw_execute_dft(FftwPlanFor(direction, size, width),
                   reinterpret_cast<fftw_complex*>(const_cast<Complex*>(in)),
                   reinterpret_cast<fftw_complex*>(out));
}

}  // namespace mpcmatch
