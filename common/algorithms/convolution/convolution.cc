#include "common/algorithms/convolution/convolution.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <optional>
#include <utility>

#include <absl/container/flat_hash_map.h>

#include "common/algorithms/convolution/grid_convolver.h"

namespace mpcmatch {
namespace {

// Lays a batch's convolutions end to end, and gives each machine an equal quota of that row. A
// convolution goes to the machine in whose quota it begins, and to one more for each further quota
// that it could fill.
class BatchPlacement {
 public:
  BatchPlacement(std::span<const ConvolutionBatch::Shape> shapes, const Layout& layout) {
    uint64_t points = 0;
    for (const auto& [size, count] : shapes) {
      if (count > 0) groups_.push_back({ExtentAt(count_, count), points, size});
      count_ += count;
      points += size * count;
    }
    // Spread any thinner, a batch would be all messages and no points.
    const uint64_t least = std::min<uint64_t>(layout.block_size, 1 << 14);
    quota_ = std::max(least, (points + layout.machines() - 1) / layout.machines());
  }

  // Nothing if the convolution does not exist or lacks some of the `size` points from `begin` on.
  std::optional<TransformGrid> GridOf(uint64_t convolution, uint64_t begin, uint64_t size) const {
    if (convolution >= count_) return std::nullopt;
    const Group& group = *std::ranges::partition_point(
        groups_, [&](const Group& other) { return other.convolutions.end <= convolution; });
    if (begin > group.size || size > group.size - begin) return std::nullopt;
    const uint64_t offset = group.offset + (convolution - group.convolutions.begin) * group.size;
    return TransformGrid(group.size, offset / quota_, std::max<uint64_t>(1, group.size / quota_));
  }

  // Calls `visit(convolution, grid)` in order for those that `machine` has a part in.
  template <typename Visit>
  void ForEachAt(MachineId machine, Visit visit) const {
    for (const Group& group : groups_) {
      const Extent points = ExtentAt(group.offset, group.convolutions.size() * group.size);
      const Extent own = (points & ExtentAt(machine * quota_, quota_)) - group.offset;
      if (own.empty()) continue;
      for (uint64_t i = own.begin / group.size; i * group.size < own.end; ++i) {
        const TransformGrid grid = *GridOf(group.convolutions.begin + i, 0, 0);
        if (grid.Has(machine)) visit(group.convolutions.begin + i, grid);
      }
    }
  }

 private:
  struct Group {
    Extent convolutions;
    uint64_t offset;
    uint64_t size;
  };

  std::vector<Group> groups_;
  uint64_t count_ = 0;
  uint64_t quota_;
};

// One machine's steps between the rounds of Convolve. Each returns false for a malformed input.
class BatchConvolver {
 public:
  using Term = ConvolutionBatch::Term;
  using Slice = ConvolutionBatch::Slice;
  using TermCounts = std::array<uint64_t, 2>;  // Left and right.

  BatchConvolver(Machine& machine, std::span<const ConvolutionBatch::Shape> shapes)
      : machine_(machine), self_(machine.index()), placement_(shapes, machine.layout()) {
    placement_.ForEachAt(self_, [&](uint64_t convolution, const TransformGrid& grid) {
      parts_.push_back({convolution, grid, ExtentAt(points_, grid.ShareSize(self_))});
      points_ += grid.ShareSize(self_);
    });
  }

  uint64_t points() const { return points_; }
  uint64_t requests_kept() const { return requests_.size(); }
  uint64_t points_requested() const { return points_requested_; }

  // A message holds left terms, right terms, slices that each lie within the receiver's columns of
  // one row, and last its TermCounts.
  bool SendTerms(const ConvolutionBatch& batch) {
    Outgoing out;
    absl::flat_hash_map<MachineId, TermCounts> counts;
    for (const size_t side : {0, 1}) {
      for (const Term& term : side == 0 ? batch.left : batch.right) {
        const auto grid = placement_.GridOf(term.convolution, term.index, 1);
        if (!grid) return false;
        const MachineId member = grid->PointOwner(term.index);
        Put(out.To(member), term);
        ++counts[member][side];
      }
    }
    for (const Slice& slice : batch.wanted) {
      const auto grid = placement_.GridOf(slice.convolution, slice.begin, slice.size);
      if (!grid) return false;
      grid->ForEachRun(ExtentAt(slice.begin, slice.size), [&](MachineId member, Extent run) {
        Put(out.To(member), Slice{slice.convolution, run.begin, run.size()});
        counts.try_emplace(member);
      });
    }
    for (const auto& [member, count] : counts) Put(out.To(member), count);
    out.SendFrom(machine_);
    return true;
  }

  bool AddVectors(const Inbox& inbox, GridConvolver& grids) {
    std::array<Points, 2> sides = {Points(points_), Points(points_)};
    for (const Message& message : inbox) {
      PayloadReader whole(message.payload);
      PayloadReader reader(whole.GetBytes(whole.remaining() - sizeof(TermCounts)));
      const auto counts = whole.Get<TermCounts>();
      if (!whole.done() || !AddTerms(reader, counts[0], sides[0]) ||
          !AddTerms(reader, counts[1], sides[1]) || !KeepRequests(reader, message.from)) {
        return false;
      }
    }
    for (const Part& part : parts_) {
      grids.AddFilter(part.grid, part.ShareIn(sides[0]));
      grids.AddSignal(part.grid, part.ShareIn(sides[1]));
    }
    return true;
  }

  bool SendResults(GridConvolver& grids) {
    Points results(points_);
    for (const Part& part : parts_) grids.TakeResult(part.grid, part.ShareIn(results));
    Outgoing out;
    for (const auto& [from, place] : requests_) {
      PutAll(out.To(from), std::span(results).subspan(place.begin, place.size()));
    }
    out.SendFrom(machine_);
    return grids.Finish();
  }

  bool TakeResults(Inbox inbox, std::span<const Slice> wanted, std::span<Complex> results) const {
    Incoming in(std::move(inbox));
    for (const Slice& slice : wanted) {
      const TransformGrid grid = *placement_.GridOf(slice.convolution, slice.begin, slice.size);
      grid.ForEachRun(ExtentAt(slice.begin, slice.size), [&](MachineId member, Extent run) {
        in.From(member).GetInto(results.first(run.size()));
        results = results.subspan(run.size());
      });
    }
    return in.done();
  }

 private:
  // This machine's part in one convolution. Its shares of all lie in a row.
  struct Part {
    std::span<Complex> ShareIn(Points& all) const {
      return std::span(all).subspan(place.begin, place.size());
    }

    uint64_t convolution;
    TransformGrid grid;
    Extent place;
  };

  // Where among this machine's shares the points of `slice` lie, if it has them all.
  std::optional<Extent> Locate(const Slice& slice) const {
    const auto part = std::ranges::lower_bound(parts_, slice.convolution, {}, &Part::convolution);
    if (part == parts_.end() || part->convolution != slice.convolution ||
        slice.begin > part->grid.size() || slice.size > part->grid.size() - slice.begin) {
      return std::nullopt;
    }
    const Extent place = part->grid.InShare(self_, ExtentAt(slice.begin, slice.size));
    if (place.size() != slice.size) return std::nullopt;
    return place + part->place.begin;
  }

  bool AddTerms(PayloadReader& reader, uint64_t count, Points& side) const {
    for (; count > 0; --count) {
      const Term term = reader.Get<Term>();
      const std::optional<Extent> place = Locate({term.convolution, term.index, 1});
      if (!reader.ok() || !place) return false;
      side[place->begin] += term.value;
    }
    return true;
  }

  bool KeepRequests(PayloadReader& reader, MachineId from) {
    for (const Slice& slice : reader.GetAll<Slice>()) {
      const std::optional<Extent> place = Locate(slice);
      if (!place) return false;
      requests_.emplace_back(from, *place);
      points_requested_ += place->size();
    }
    return reader.done();
  }

  Machine& machine_;
  const MachineId self_;
  const BatchPlacement placement_;
  std::vector<Part> parts_;
  uint64_t points_ = 0;
  std::vector<std::pair<MachineId, Extent>> requests_;
  uint64_t points_requested_ = 0;
};

}  // namespace

Task<std::vector<Complex>> Convolve(Machine& machine, ConvolutionBatch batch) {
  BatchConvolver convolver(machine, batch.shapes);
  const uint64_t share_bytes = convolver.points() * sizeof(Complex);
  {
    const uint64_t terms = batch.left.size() + batch.right.size();
    MPC_RESERVE(machine, memory, terms * sizeof(ConvolutionBatch::Term));
    MPC_VALIDATE(machine, convolver.SendTerms(batch));
    batch = {.wanted = std::move(batch.wanted)};
  }
  Inbox inbox = co_await machine.NextRound("convolve: terms");
  GridConvolver grids(machine, GridConvolver::Product::kConvolution);
  {
    MPC_RESERVE(machine, memory, 4 * share_bytes);  // Two vectors, and their copies in messages.
    MPC_VALIDATE(machine, convolver.AddVectors(inbox, grids));
    inbox.clear();
  }
  MPC_RESERVE(machine, requests, convolver.requests_kept() * sizeof(ConvolutionBatch::Slice));
  co_await grids.Run("convolve: to rows", "convolve: to columns");
  {
    MPC_RESERVE(machine, memory, share_bytes + convolver.points_requested() * sizeof(Complex));
    MPC_VALIDATE(machine, convolver.SendResults(grids));
  }
  inbox = co_await machine.NextRound("convolve: results");

  uint64_t wanted = 0;
  for (const ConvolutionBatch::Slice& slice : batch.wanted) wanted += slice.size;
  MPC_RESERVE(machine, memory, wanted * sizeof(Complex));
  std::vector<Complex> results(wanted);
  MPC_VALIDATE(machine, convolver.TakeResults(std::move(inbox), batch.wanted, results));
  co_return results;
}

double ConvolutionError(uint64_t size, double left_norm, double right_norm) {
  return 16 * (std::countr_zero(size) + 3) * 0x1p-53 * left_norm * right_norm;
}

}  // namespace mpcmatch
