#include "common/algorithms/convolution/grid_convolver.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {

Task<> GridConvolver::Run(const Caller& caller) {
  // In bytes: the largest share or spectrum, those of all vectors, and those of all results.
  uint64_t largest = 0;
  uint64_t all = 0;
  uint64_t results = 0;
  for (const auto& [grid, role] : vectors_) {
    const uint64_t bytes =
        std::max(grid.ShareSize(self_), grid.TeamOf(self_).SpectrumSize(self_)) * sizeof(Complex);
    largest = std::max(largest, bytes);
    all += bytes;
    if (role == Role::kSignal) results += bytes;
  }
  const auto has = [&](Role role) { return std::ranges::count(vectors_, role, &Vector::role) > 0; };
  {
    MPC_RESERVE(machine_, memory, largest + all);
    MPC_VALIDATE(machine_, SendBands(caller));
  }
  Inbox inbox = co_await machine_.NextRound(caller.round_names[0]);
  {
    MPC_RESERVE(machine_, memory, largest + all);
    MPC_VALIDATE(machine_, SendColumns(caller, std::move(inbox)));
  }
  inbox = co_await machine_.NextRound(caller.round_names[1]);
  {
    Filter passing;
    Filter& filter = kept_ == nullptr ? passing : *kept_;
    if (has(Role::kFilter)) {
      MPC_RESERVE(machine_, filter_memory, largest);
      filter.memory = *std::move(filter_memory);
    }
    MPC_RESERVE(machine_, memory, results + (has(Role::kSummand) ? 2 * largest : 0));
    MPC_VALIDATE(machine_, ConvolveRows(filter, std::move(inbox)));
  }
  inbox = co_await machine_.NextRound(caller.round_names[2]);
  {
    MPC_RESERVE(machine_, memory, largest + results);
    MPC_VALIDATE(machine_, SendStripes(caller, std::move(inbox)));
  }
  inbox = co_await machine_.NextRound(caller.round_names[3]);
  MPC_RESERVE(machine_, memory, largest);
  MPC_VALIDATE(machine_, TakeBands(caller, std::move(inbox)));
}

bool GridConvolver::HasOneGrid() const {
  return std::ranges::all_of(vectors_,
                             [&](const Vector& vector) { return vector.grid == vectors_[0].grid; });
}

// On one grid all vectors send the same amounts, so each message can be allocated once.
Outgoing GridConvolver::OutgoingVectors() const {
  return Outgoing(HasOneGrid() ? vectors_.size() : 1);
}

Outgoing GridConvolver::OutgoingResults() const {
  return Outgoing(HasOneGrid() ? std::ranges::count(vectors_, Role::kSignal, &Vector::role) : 1);
}

bool GridConvolver::SendBands(const Caller& caller) {
  Outgoing out = OutgoingVectors();
  Points share;
  for (size_t i = 0; i < vectors_.size(); ++i) {
    const TransformGrid& grid = vectors_[i].grid;
    if (grid.teams() == 1) continue;
    share.resize(grid.ShareSize(self_));
    if (!caller.fill(i, share)) return false;
    grid.SendBands(self_, share, out);
  }
  out.SendFrom(machine_);
  return true;
}

bool GridConvolver::SendColumns(const Caller& caller, Inbox inbox) {
  Incoming in(std::move(inbox));
  Outgoing out = OutgoingVectors();
  Points share;
  for (size_t i = 0; i < vectors_.size(); ++i) {
    const TransformGrid& grid = vectors_[i].grid;
    share.resize(grid.ShareSize(self_));
    if (grid.teams() > 1) {
      grid.TakeStripe(self_, in, share);
    } else if (!caller.fill(i, share)) {
      return false;
    }
    grid.TeamOf(self_).SendColumns(self_, share, out);
  }
  out.SendFrom(machine_);
  return in.done();
}

bool GridConvolver::ConvolveRows(Filter& filter, Inbox inbox) {
  Incoming in(std::move(inbox));
  Outgoing out = OutgoingResults();
  Points sum;  // The spectrum of the summands since the last result.
  for (const auto& [grid, role] : vectors_) {
    const TransformTeam team = grid.TeamOf(self_);
    if (role == Role::kFilter) {
      filter.points = Points();  // Only one at a time is reserved.
      filter.points = team.TakeSpectrum(self_, in);
      MakeCorrelationFilter(filter.points, grid.size());
    } else if (role == Role::kSummand) {
      Points product = team.TakeSpectrum(self_, in);
      MultiplyPoints(product, filter.points.data(), product.data());
      for (size_t i = 0; i < sum.size(); ++i) product[i] += sum[i];
      sum = std::move(product);
    } else {
      team.ConvolveRows(self_, in, filter.points, sum, out);
      sum.clear();
    }
  }
  out.SendFrom(machine_);
  return in.done();
}

bool GridConvolver::SendStripes(const Caller& caller, Inbox inbox) {
  Incoming in(std::move(inbox));
  Outgoing out = OutgoingResults();
  Points share;
  for (size_t i = 0; i < vectors_.size(); ++i) {
    const auto& [grid, role] = vectors_[i];
    if (role != Role::kSignal) continue;
    share.resize(grid.ShareSize(self_));
    grid.TeamOf(self_).TakeColumns(self_, in, share);
    if (grid.teams() > 1) {
      grid.SendStripe(self_, share, out);
    } else {
      caller.take(i, share);
    }
  }
  out.SendFrom(machine_);
  return in.done();
}

bool GridConvolver::TakeBands(const Caller& caller, Inbox inbox) {
  Incoming in(std::move(inbox));
  Points share;
  for (size_t i = 0; i < vectors_.size(); ++i) {
    const auto& [grid, role] = vectors_[i];
    if (role != Role::kSignal || grid.teams() == 1) continue;
    share.resize(grid.ShareSize(self_));
    grid.TakeBands(self_, in, share);
    caller.take(i, share);
  }
  return in.done();
}

}  // namespace mpcmatch
