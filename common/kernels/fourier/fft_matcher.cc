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

constexpr uint64_t LocalVectorMemory(size_t window_size) { return window_size * sizeof(Complex); }

// A thread works on a vector of text and one of the piece. Two threads should fit the budget.
size_t LocalWindowFor(size_t piece_size, const MemoryBudget& memory) {
  const size_t wanted = std::bit_ceil(kLocalWindowFactor * piece_size);
  const size_t afforded = std::bit_floor(memory.spare_limit() / (4 * LocalVectorMemory(1)));
  return std::clamp(std::min(wanted, afforded), kMinLocalWindow, kMaxLocalWindow);
}

const MatrixFourier& LocalFourier(size_t size) {
  const size_t columns = size < kMinLocalRows * kLocalRowSize ? size : kLocalRowSize;
  return MatrixFourier::Of(size / columns, columns);
}

}  // namespace

// A *pass* correlates one segment of the piece with a window, in one channel.
class FftMatcher::Impl {
 public:
  Impl(std::span<const Element> piece, const Alphabet& alphabet, MemoryBudget& memory)
      : piece_(piece),
        alphabet_(alphabet),
        memory_(memory),
        channels_(alphabet, SymbolsAmong(piece, alphabet, kFirstSetSymbol)),
        usual_(ShapeOf(LocalWindowFor(piece.size(), memory))),
        kept_(std::min({usual_.passes, kKeptFilterPoints / usual_.size(),
                        memory.spare_limit() / LocalVectorMemory(usual_.size())})) {}

  size_t window_starts() const { return usual_.starts(); }

  std::optional<PositionSet> Find(std::string_view text) const {
    if (text.size() < piece_.size()) return PositionSet();
    std::optional<Workspace> work = MakeWorkspace();
    if (!work) return std::nullopt;
    PositionSet starts;
    for (size_t first = 0; first + piece_.size() <= text.size(); first += work->shape.starts()) {
      SettleWindow(text, first, *work, starts);
    }
    if (IsUsual(work->shape)) KeepIdle(std::move(work->points));
    return starts;
  }

 private:
  using Spare = MemoryBudget::Spare;

  // How the piece meets a window of one size.
  struct Shape {
    size_t size() const { return fourier->size(); }
    size_t starts() const { return size() - segment_size + 1; }

    const MatrixFourier* fourier;
    size_t segment_size;
    size_t passes;
  };
  struct Filter {
    Points points;
    double threshold = 0;
  };
  struct KeptFilter {
    std::once_flag tried;
    std::optional<MemoryBudget::Reservation> memory;  // Without it, the filter is not kept.
    Filter filter;
  };
  struct IdlePoints {
    MemoryBudget::Reservation memory;
    Points points;
  };
  // What one call of Find works in.
  struct Workspace {
    MemoryBudget::Reservation memory;  // Of `points`, and of a filter that is not kept.
    Shape shape;
    Points points;
  };

  Shape ShapeOf(size_t window_size) const {
    const size_t segment_size = std::min(piece_.size(), window_size / 2);
    const size_t segments = (piece_.size() + segment_size - 1) / segment_size;
    return {&LocalFourier(window_size), segment_size, segments * channels_.size()};
  }
  bool IsUsual(const Shape& shape) const { return shape.size() == usual_.size(); }

  // For the usual window, or the largest that other threads and jobs leave room for.
  std::optional<Workspace> MakeWorkspace() const {
    for (size_t size = usual_.size(); size >= kMinLocalWindow; size /= 2) {
      auto reserved = memory_.ReserveSpare(Spare::kWindows, 2 * LocalVectorMemory(size));
      if (!reserved) continue;
      const Shape shape = ShapeOf(size);
      return Workspace{*std::move(reserved), shape, IsUsual(shape) ? TakeIdle() : Points(size)};
    }
    return std::nullopt;
  }

  // Fresh memory costs a good part of a transform, so it is used again.
  Points TakeIdle() const {
    std::unique_lock lock(mutex_);
    if (idle_.empty()) {
      lock.unlock();
      return Points(usual_.size());
    }
    Points points = std::move(idle_.back().points);
    idle_.pop_back();
    return points;
  }

  void KeepIdle(Points points) const {
    auto reserved = memory_.ReserveSpare(Spare::kTables, LocalVectorMemory(points.size()));
    if (!reserved) return;
    const std::lock_guard lock(mutex_);
    idle_.push_back({*std::move(reserved), std::move(points)});
  }

  void SettleWindow(std::string_view text, size_t first, Workspace& work,
                    PositionSet& starts) const {
    const std::span<Complex> points(work.points);
    const size_t end = std::min(first + work.shape.starts(), text.size() - piece_.size() + 1);
    const double threshold = Score(work.shape, 0, text.substr(first), points);
    for (size_t start = first; start < end; ++start) {
      if (points[start - first].real() > threshold) starts.Add(start);
    }
    for (size_t pass = 1; pass < work.shape.passes; ++pass) {
      // The starts that are left are compared once that costs no more than the passes so far.
      if (starts.Count({first, end}) * piece_.size() <=
          pass * kComparisonsPerPoint * points.size()) {
        starts.RemoveIf({first, end}, [&](size_t start) {
          return !AcceptsAll(alphabet_, piece_, text.substr(start));
        });
        return;
      }
      const double least = Score(work.shape, pass, text.substr(first), points);
      starts.RemoveIf({first, end},
                      [&](size_t start) { return points[start - first].real() <= least; });
    }
  }

  size_t SegmentBegin(const Shape& shape, size_t pass) const {
    return pass / channels_.size() * shape.segment_size;
  }
  Channel ChannelOf(size_t pass) const { return channels_[pass % channels_.size()]; }

  // Puts the scores of the first shape.starts() starts of `text` in `points`, and returns the
  // threshold that they must pass.
  double Score(const Shape& shape, size_t pass, std::string_view text,
               std::span<Complex> points) const {
    const Filter* kept = IsUsual(shape) ? Kept(pass) : nullptr;
    const Filter passing = kept == nullptr ? MakeFilter(shape, pass) : Filter();
    const Filter& filter = kept == nullptr ? passing : *kept;
    const Channel channel = ChannelOf(pass);
    const std::string_view window = text.substr(SegmentBegin(shape, pass), points.size());
    for (size_t i = 0; i < window.size(); ++i) points[i] = channel.OfByte(window[i]);
    std::ranges::fill(points.subspan(window.size()), Complex());

    const MatrixFourier& fourier = *shape.fourier;
    fourier.TransformColumns(Direction::kForward, points);
    for (size_t row = 0, size = fourier.columns(); row < fourier.rows(); ++row) {
      fourier.ConvolveRow(row, points.subspan(row * size, size),
                          std::span(filter.points).subspan(row * size, size));
    }
    fourier.TransformColumns(Direction::kBackward, points);
    return filter.threshold;
  }

  // The filter of a pass over the usual window, or null if it is not kept.
  const Filter* Kept(size_t pass) const {
    if (pass >= kept_.size()) return nullptr;
    KeptFilter& kept = kept_[pass];
    std::call_once(kept.tried, [&] {
      kept.memory = memory_.ReserveSpare(Spare::kTables, LocalVectorMemory(usual_.size()));
      if (kept.memory) kept.filter = MakeFilter(usual_, pass);
    });
    return kept.memory ? &kept.filter : nullptr;
  }

  Filter MakeFilter(const Shape& shape, size_t pass) const {
    const Channel channel = ChannelOf(pass);
    const std::span rest = piece_.subspan(SegmentBegin(shape, pass));
    const std::span segment = rest.first(std::min(shape.segment_size, rest.size()));
    Filter filter{Points(shape.size()), channel.Threshold(CountLiterals(segment))};
    const std::span points(filter.points);
    for (size_t i = 0; i < segment.size(); ++i) points[i] = channel.OfSymbol(segment[i].symbol());
    const MatrixFourier& fourier = *shape.fourier;
    fourier.TransformColumns(Direction::kForward, points);
    for (size_t row = 0, size = fourier.columns(); row < fourier.rows(); ++row) {
      fourier.TransformRow(row, points.subspan(row * size, size));
      MakeCorrelationFilter(points.subspan(row * size, size), fourier.size());
    }
    return filter;
  }

  const std::span<const Element> piece_;
  const Alphabet& alphabet_;
  MemoryBudget& memory_;
  const Channels channels_;
  const Shape usual_;
  mutable std::vector<KeptFilter> kept_;  // Of the first passes.

  mutable std::mutex mutex_;
  mutable std::vector<IdlePoints> idle_;  // Guarded by mutex_.
};

FftMatcher::FftMatcher(std::span<const Element> piece, const Alphabet& alphabet,
                       MemoryBudget& memory)
    : impl_(std::make_unique<Impl>(piece, alphabet, memory)) {}

FftMatcher::~FftMatcher() = default;

size_t FftMatcher::window_starts() const { return impl_->window_starts(); }

std::optional<PositionSet> FftMatcher::Find(std::string_view text) const {
  return impl_->Find(text);
}

}  // namespace mpcmatch
