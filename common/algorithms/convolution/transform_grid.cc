#include "common/algorithms/convolution/transform_grid.h"

#include <algorithm>
#include <bit>
#include <vector>

namespace mpcmatch {
namespace {

// One machine transforms this many points faster whole than as a matrix.
constexpr uint64_t kMaxSingleRow = 4096;

uint64_t GridRows(uint64_t size, uint64_t machines) {
  if (machines == 1 && size <= kMaxSingleRow) return 1;
  return uint64_t{1} << (std::countr_zero(size) / 2);
}

}  // namespace

// Puts rows together from the columns that each member sent.
class TransformGrid::RowReader {
 public:
  RowReader(const TransformGrid& grid, Incoming& in) {
    parts_.reserve(grid.members_);
    for (MachineId from = grid.first_; grid.Has(from); ++from) {
      parts_.push_back({&in.From(from), grid.ColumnsOf(from)});
    }
  }

  void Read(std::span<Complex> row) {
    for (const auto& [reader, columns] : parts_) {
      reader->GetInto(row.subspan(columns.begin, columns.size()));
    }
  }

 private:
  std::vector<std::pair<PayloadReader*, Extent>> parts_;
};

TransformGrid::TransformGrid(uint64_t size, MachineId first, uint64_t machines)
    : fourier_(&MatrixFourier::Of(GridRows(size, machines), size / GridRows(size, machines))),
      first_(first),
      members_(MembersFor(size, machines)) {}

uint64_t TransformGrid::MembersFor(uint64_t size, uint64_t machines) {
  return std::min(machines, GridRows(size, machines));
}

Extent TransformGrid::PartOf(MachineId machine, uint64_t count) const {
  if (!Has(machine)) return {};
  const uint64_t rank = machine - first_;
  return {rank * count / members_, (rank + 1) * count / members_};
}

Extent TransformGrid::InShare(MachineId machine, Extent points) const {
  const Extent own = ColumnsOf(machine);
  const auto own_points_before = [&](uint64_t index) {
    const uint64_t row = index / fourier_->columns();
    const uint64_t column = index % fourier_->columns();
    return row * own.size() + std::clamp(column, own.begin, own.end) - own.begin;
  };
  return {own_points_before(points.begin), own_points_before(points.end)};
}

void TransformGrid::SendColumns(MachineId self, std::span<Complex> share, Outgoing& out) const {
  fourier_->TransformColumns(Direction::kForward, share);
  const uint64_t width = ColumnsOf(self).size();
  for (MachineId to = first_; Has(to); ++to) {
    const Extent rows = RowsOf(to);
    const std::span tile = share.subspan(rows.begin * width, rows.size() * width);
    PutAll(out.To(to, tile.size_bytes()), tile);
  }
}

Points TransformGrid::TakeSpectrum(MachineId self, Incoming& in) const {
  const Extent rows = RowsOf(self);
  const uint64_t columns = fourier_->columns();
  RowReader reader(*this, in);
  Points spectrum(SpectrumSize(self));
  for (uint64_t i = 0; i < rows.size(); ++i) {
    const std::span row = std::span(spectrum).subspan(i * columns, columns);
    reader.Read(row);
    fourier_->TransformRow(rows.begin + i, row);
  }
  return spectrum;
}

void TransformGrid::ConvolveRows(MachineId self, Incoming& in, std::span<const Complex> filter,
                                 Outgoing& out) const {
  const Extent rows = RowsOf(self);
  RowReader reader(*this, in);
  std::vector<std::pair<std::string*, Extent>> parts;
  parts.reserve(members_);
  for (MachineId to = first_; Has(to); ++to) {
    const Extent columns = ColumnsOf(to);
    parts.emplace_back(&out.To(to, rows.size() * columns.size() * sizeof(Complex)), columns);
  }
  Points row(fourier_->columns());
  for (uint64_t i = 0; i < rows.size(); ++i) {
    reader.Read(row);
    fourier_->ConvolveRow(rows.begin + i, row, filter.subspan(i * row.size(), row.size()));
    for (const auto& [payload, columns] : parts) {
      PutAll(*payload, std::span(row).subspan(columns.begin, columns.size()));
    }
  }
}

void TransformGrid::TakeColumns(MachineId self, Incoming& in, std::span<Complex> share) const {
  const uint64_t width = ColumnsOf(self).size();
  for (MachineId from = first_; Has(from); ++from) {
    const Extent rows = RowsOf(from);
    in.From(from).GetInto(share.subspan(rows.begin * width, rows.size() * width));
  }
  fourier_->TransformColumns(Direction::kBackward, share);
}

}  // namespace mpcmatch
