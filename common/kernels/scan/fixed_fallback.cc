#include "common/kernels/scan/fixed_fallback.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "common/kernels/fourier/fft_matcher.h"
#include "common/kernels/scan/shift_and.h"
#include "common/kernels/scan/two_way.h"

namespace mpcmatch {
namespace {

// Up to here the 32 word operations a byte, at worst, cost no more than a convolution.
constexpr size_t kMaxShiftAndSize = 2048;
// Several times what the filter may spend before it gives up again.
constexpr size_t kMinWindowStarts = size_t{32} * 1024;
// The bits of so few starts count as part of a scanner, so that a literal is never refused.
constexpr size_t kUncountedWindowStarts = 4096;

FixedFallback::Method FallbackMethodFor(std::span<const Element> elements) {
  if (std::ranges::all_of(elements, &Element::is_literal)) return FixedFallback::Method::kTwoWay;
  return elements.size() <= kMaxShiftAndSize ? FixedFallback::Method::kShiftAnd
                                             : FixedFallback::Method::kFft;
}

}  // namespace

FixedFallback::FixedFallback(const Alphabet& alphabet, std::span<const Element> elements,
                             MemoryBudget& memory)
    : alphabet_(alphabet),
      elements_(elements),
      memory_(memory),
      method_(FallbackMethodFor(elements)) {}

int64_t FixedFallback::work_per_start() const {
  if (method_ == Method::kFft) return 12;
  return method_ == Method::kTwoWay ? 2 : 2 + elements_.size() / 256;
}

std::optional<FixedFallback::Window> FixedFallback::FindInWindow(std::string_view text) const {
  if (!Build()) return std::nullopt;
  size_t starts = std::min(window_starts_, text.size() - elements_.size() + 1);
  std::optional<MemoryBudget::Reservation> bits;
  for (; starts > kUncountedWindowStarts; starts /= 2) {
    bits = memory_.ReserveSpare(MemoryBudget::Spare::kWindows, PositionSet::MemoryFor(starts));
    if (bits) break;
  }
  std::optional<PositionSet> matches = find_(text.substr(0, starts + elements_.size() - 1));
  if (!matches) return std::nullopt;
  Window window{.size = starts, .matches = *std::move(matches)};
  if (bits && window.matches.memory() > 0) window.memory = *std::move(bits);
  return window;
}

bool FixedFallback::Build() const {
  const std::lock_guard lock(mutex_);
  if (find_) return true;
  const auto use = [this](auto matcher) {
    find_ = [matcher](std::string_view text) { return matcher->Find(text); };
  };
  // Windows overlap by the size of the piece, so this reads a quarter of the text twice at most.
  window_starts_ = std::max(kMinWindowStarts, 4 * elements_.size());
  if (method_ == Method::kTwoWay) {
    use(std::make_shared<TwoWayMatcher>(alphabet_, elements_));
  } else if (method_ == Method::kShiftAnd) {
    std::optional<MemoryBudget::Reservation> table =
        memory_.ReserveSpare(MemoryBudget::Spare::kTables, ElementMasks::Memory(elements_.size()));
    if (!table) return false;
    table_memory_ = *std::move(table);
    use(std::make_shared<ShiftAndMatcher>(alphabet_, elements_));
  } else {
    const auto fft = std::make_shared<FftMatcher>(elements_, alphabet_, memory_);
    window_starts_ = (kMinWindowStarts / fft->window_starts() + 1) * fft->window_starts();
    use(fft);
  }
  return true;
}

}  // namespace mpcmatch
