#include "common/kernels/fourier/fft_matcher.h"

#include <algorithm>
#include <bit>
#include <mutex>
#include <utility>
#include <vector>

#include "common/kernels/compare.h"
#include "common/kernels/fourier/channels.h"
#include "common/kernels/fourier/matrix_fourier.h"
#include "common/kernels/fourier/points.h"

namespace mpcmatch {
namespace {

// A window of 4 to 8 times the piece wastes at most a quarter of its points, and a larger one costs
// more for each. The smallest fits the first cache; the largest takes 64 MiB.
constexpr size_t kLocalWindowFactor = 4;
constexpr size_t kMinLocalWindow = size_t{1} << 11;
constexpr size_t kMaxLocalWindow = size_t{1} << 22;
// FFTW's unmeasured plans slow down past this size, where they leave the first cache.
constexpr size_t kLocalRowSize = size_t{1} << 11;
// With fewer rows, copying the columns costs more than the shorter rows save.
constexpr size_t kMinLocalRows = 8;
// 256 MiB. Further filters are made anew for each window, which costs half as much again.
constexpr size_t kKeptFilterPoints = size_t{1} << 24;
// Elements that can be compared directly in the time that a convolution spends on one point.
constexpr size_t kComparisonsPerPoint = 8;

const MatrixFourier& LocalWindowFor(size_t piece_size) {
  const size_t size =
      std::clamp(std::bit_ceil(kLocalWindowFactor * piece_size), kMinLocalWindow, kMaxLocalWindow);
  const size_t columns = size < kMinLocalRows * kLocalRowSize ? size : kLocalRowSize;
  return MatrixFourier::Of(size / columns, columns);
}

}  // namespace

// A *pass* correlates one segment of the piece with a window, in one channel.
class FftMatcher::Impl {
 public:
  Impl(std::span<const Element> piece, const Alphabet& alphabet)
      : piece_(piece),
        alphabet_(alphabet),
        channels_(alphabet, SetsAmong(piece, alphabet)),
        fourier_(LocalWindowFor(piece.size())),
        segment_size_(std::min(piece.size(), fourier_.size() / 2)),
        passes_((piece.size() + segment_size_ - 1) / segment_size_ * channels_.size()),
        kept_(std::min(passes_, kKeptFilterPoints / fourier_.size())) {}

  size_t window_starts() const { return fourier_.size() - segment_size_ + 1; }

  StartSet Find(std::string_view text) const {
    if (text.size() < piece_.size()) return StartSet();
    StartSet starts(text.size() - piece_.size() + 1);
    Points points = BorrowPoints();
    for (size_t first = 0; first < starts.size(); first += window_starts()) {
      SettleWindow(text, first, points, starts);
    }
    const std::lock_guard lock(mutex_);
    spare_points_.push_back(std::move(points));
    return starts;
  }

 private:
  struct Filter {
    Points points;
    double threshold = 0;
  };
  struct KeptFilter {
    std::once_flag made;
    Filter filter;
  };

  // Fresh memory costs a good part of a transform, so it is used again.
  Points BorrowPoints() const {
    std::unique_lock lock(mutex_);
    if (spare_points_.empty()) {
      lock.unlock();
      return Points(fourier_.size());
    }
    Points points = std::move(spare_points_.back());
    spare_points_.pop_back();
    return points;
  }

  void SettleWindow(std::string_view text, size_t first, std::span<Complex> points,
                    StartSet& starts) const {
    const size_t end = std::min(first + window_starts(), starts.size());
    const double threshold = Score(0, text.substr(first), points);
    for (size_t start = first; start < end; ++start) {
      if (points[start - first].real() > threshold) starts.Add(start);
    }
    for (size_t pass = 1; pass < passes_; ++pass) {
      if (starts.Count(first, end) * piece_.size() <= kComparisonsPerPoint * points.size()) {
        starts.ForEach(first, end, [&](size_t start) {
          if (!AcceptsAll(alphabet_, piece_, text.substr(start))) starts.Remove(start);
        });
        return;
      }
      const double least = Score(pass, text.substr(first), points);
      starts.ForEach(first, end, [&](size_t start) {
        if (points[start - first].real() <= least) starts.Remove(start);
      });
    }
  }

  size_t SegmentBegin(size_t pass) const { return pass / channels_.size() * segment_size_; }
  Channel ChannelOf(size_t pass) const { return channels_[pass % channels_.size()]; }

  // Puts the scores of the first window_starts() starts of `text` in `points`, and returns the
  // threshold that they must pass.
  double Score(size_t pass, std::string_view text, std::span<Complex> points) const {
    Filter passing;
    if (pass >= kept_.size()) passing = MakeFilter(pass);
    const Filter& filter = pass < kept_.size() ? Kept(pass) : passing;
    const Channel channel = ChannelOf(pass);
    const std::string_view window = text.substr(SegmentBegin(pass), points.size());
    for (size_t i = 0; i < window.size(); ++i) points[i] = channel.OfByte(window[i]);
    std::ranges::fill(points.subspan(window.size()), Complex());

    fourier_.TransformColumns(Direction::kForward, points);
    for (size_t row = 0, size = fourier_.columns(); row < fourier_.rows(); ++row) {
      fourier_.ConvolveRow(row, points.subspan(row * size, size),
                           std::span(filter.points).subspan(row * size, size));
    }
    fourier_.TransformColumns(Direction::kBackward, points);
    return filter.threshold;
  }

  const Filter& Kept(size_t pass) const {
    KeptFilter& kept = kept_[pass];
    std::call_once(kept.made, [&] { kept.filter = MakeFilter(pass); });
    return kept.filter;
  }

  Filter MakeFilter(size_t pass) const {
    const Channel channel = ChannelOf(pass);
    const std::span rest = piece_.subspan(SegmentBegin(pass));
    const std::span segment = rest.first(std::min(segment_size_, rest.size()));
    Filter filter{Points(fourier_.size()), channel.Threshold(CountLiterals(segment))};
    const std::span points(filter.points);
    for (size_t i = 0; i < segment.size(); ++i) points[i] = channel.OfSymbol(segment[i].symbol());
    fourier_.TransformColumns(Direction::kForward, points);
    for (size_t row = 0, size = fourier_.columns(); row < fourier_.rows(); ++row) {
      fourier_.TransformRow(row, points.subspan(row * size, size));
      fourier_.MakeCorrelationFilter(points.subspan(row * size, size));
    }
    return filter;
  }

  const std::span<const Element> piece_;
  const Alphabet& alphabet_;
  const Channels channels_;
  const MatrixFourier& fourier_;
  const size_t segment_size_;
  const size_t passes_;
  mutable std::vector<KeptFilter> kept_;  // Of the first passes.

  mutable std::mutex mutex_;
  mutable std::vector<Points> spare_points_;  // Guarded by mutex_.
};

FftMatcher::FftMatcher(std::span<const Element> piece, const Alphabet& alphabet)
    : impl_(std::make_unique<Impl>(piece, alphabet)) {}

FftMatcher::~FftMatcher() = default;

size_t FftMatcher::window_starts() const { return impl_->window_starts(); }

StartSet FftMatcher::Find(std::string_view text) const { return impl_->Find(text); }

}  // namespace mpcmatch
