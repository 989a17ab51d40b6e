#include "common/algorithms/convolution/grid_convolver.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {

void GridConvolver::Add(const Vector& vector, std::span<Complex> share) {
  vectors_.push_back(vector);
  vector.grid.SendColumns(machine_.index(), share, columns_);
}

Task<> GridConvolver::Run(std::string_view to_rows, std::string_view to_columns) {
  columns_.SendFrom(machine_);
  Inbox inbox = co_await machine_.NextRound(to_rows);
  Task<> rows = ConvolveRows(std::move(inbox));
  co_await rows;
  inbox = co_await machine_.NextRound(to_columns);
  results_.emplace(std::move(inbox));
}

Task<> GridConvolver::ConvolveRows(Inbox inbox) {
  const MachineId self = machine_.index();
  size_t filters = 0;
  uint64_t filter_points = 0;
  uint64_t signal_points = 0;
  for (const auto& [grid, is_filter] : vectors_) {
    if (is_filter) {
      ++filters;
      filter_points = std::max(filter_points, grid.SpectrumSize(self));
    } else {
      signal_points += grid.SpectrumSize(self);
    }
  }
  Filter passing;
  Filter& filter = kept_ == nullptr ? passing : *kept_;
  MPC_RESERVE(machine_, filter_memory, filter_points * sizeof(Complex));
  if (filters > 0) filter.memory = *std::move(filter_memory);
  MPC_RESERVE(machine_, memory, signal_points * sizeof(Complex));

  Incoming in(std::move(inbox));
  // The signals of one filter all send the same amounts.
  Outgoing out(filters <= 1 ? vectors_.size() - filters : 1);
  for (const auto& [grid, is_filter] : vectors_) {
    if (!is_filter) {
      grid.ConvolveRows(self, in, filter.points, out);
      continue;
    }
    filter.points = Points();  // Only one at a time is reserved.
    filter.points = grid.TakeSpectrum(self, in);
    if (product_ == Product::kConvolution) {
      grid.fourier().MakeConvolutionFilter(filter.points);
    } else {
      grid.fourier().MakeCorrelationFilter(filter.points);
    }
  }
  out.SendFrom(machine_);
  MPC_VALIDATE(machine_, in.done());
}

void GridConvolver::TakeResult(const TransformGrid& grid, std::span<Complex> share) {
  grid.TakeColumns(machine_.index(), *results_, share);
}

bool GridConvolver::Finish() {
  const bool done = results_->done();
  results_.reset();
  return done;
}

}  // namespace mpcmatch
