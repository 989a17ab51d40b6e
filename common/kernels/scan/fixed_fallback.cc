#include "common/kernels/scan/fixed_fallback.h"

#include <algorithm>
#include <memory>

#include "common/kernels/fourier/fft_matcher.h"
#include "common/kernels/scan/kmp.h"
#include "common/kernels/scan/shift_and.h"

namespace mpcmatch {
namespace {

// Up to here the 32 word operations a byte, at worst, cost no more than a convolution.
constexpr size_t kMaxShiftAndSize = 2048;
// Several times what the filter may spend before it gives up again.
constexpr size_t kMinWindowStarts = size_t{32} * 1024;

FixedFallback::Method FallbackMethodFor(std::span<const Element> elements) {
  if (std::ranges::all_of(elements, &Element::is_literal)) return FixedFallback::Method::kKmp;
  return elements.size() <= kMaxShiftAndSize ? FixedFallback::Method::kShiftAnd
                                             : FixedFallback::Method::kFft;
}

}  // namespace

FixedFallback::FixedFallback(const Alphabet& alphabet, std::span<const Element> elements)
    : alphabet_(alphabet), elements_(elements), method_(FallbackMethodFor(elements)) {}

int64_t FixedFallback::work_per_start() const {
  if (method_ == Method::kFft) return 12;
  return method_ == Method::kKmp ? 2 : 2 + elements_.size() / 256;
}

FixedFallback::Window FixedFallback::FindInWindow(std::string_view text) const {
  std::call_once(built_, [this] { Build(); });
  return {window_starts_, find_(text.substr(0, window_starts_ + elements_.size() - 1))};
}

void FixedFallback::Build() const {
  const auto use = [this](auto matcher) {
    find_ = [matcher](std::string_view text) { return matcher->Find(text); };
  };
  // Windows overlap by the size of the piece, so this reads a quarter of the text twice at most.
  window_starts_ = std::max(kMinWindowStarts, 4 * elements_.size());
  if (method_ == Method::kKmp) return use(std::make_shared<KmpMatcher>(alphabet_, elements_));
  if (method_ == Method::kShiftAnd) {
    return use(std::make_shared<ShiftAndMatcher>(alphabet_, elements_));
  }
  const auto fft = std::make_shared<FftMatcher>(elements_, alphabet_);
  window_starts_ = (kMinWindowStarts / fft->window_starts() + 1) * fft->window_starts();
  use(fft);
}

}  // namespace mpcmatch
