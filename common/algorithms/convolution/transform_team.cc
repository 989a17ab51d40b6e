#include "common/algorithms/convolution/transform_team.h"

#include <algorithm>
#include <vector>

namespace mpcmatch {

// Puts rows together from the columns that each member sent.
class TransformTeam::RowReader {
 public:
  RowReader(const TransformTeam& team, Incoming& in) {
    parts_.reserve(team.members_);
    for (MachineId from = team.first_; team.Has(from); ++from) {
      parts_.push_back({&in.From(from), team.ColumnsOf(from)});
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

Extent TransformTeam::PartOf(MachineId machine, uint64_t count) const {
  if (!Has(machine)) return {};
  const uint64_t rank = machine - first_;
  return {rank * count / members_, (rank + 1) * count / members_};
}

uint64_t TransformTeam::PointsBefore(MachineId machine, uint64_t index) const {
  const Extent own = ColumnsOf(machine);
  const uint64_t row = index / fourier_->columns();
  const uint64_t column = index % fourier_->columns();
  return row * own.size() + std::clamp(column, own.begin, own.end) - own.begin;
}

void TransformTeam::SendColumns(MachineId self, std::span<Complex> share, Outgoing& out) const {
  fourier_->TransformColumns(Direction::kForward, share);
  const uint64_t width = ColumnsOf(self).size();
  for (MachineId to = first_; Has(to); ++to) {
    const Extent rows = RowsOf(to);
    const std::span tile = share.subspan(rows.begin * width, rows.size() * width);
    PutAll(out.To(to, tile.size_bytes()), tile);
  }
}

Points TransformTeam::TakeSpectrum(MachineId self, Incoming& in) const {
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

void TransformTeam::ConvolveRows(MachineId self, Incoming& in, std::span<const Complex> filter,
                                 std::span<const Complex> addend, Outgoing& out) const {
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
    fourier_->ConvolveRow(rows.begin + i, row, filter.subspan(i * row.size(), row.size()),
                          addend.empty() ? addend : addend.subspan(i * row.size(), row.size()));
    for (const auto& [payload, columns] : parts) {
      PutAll(*payload, std::span(row).subspan(columns.begin, columns.size()));
    }
  }
}

void TransformTeam::TakeColumns(MachineId self, Incoming& in, std::span<Complex> share) const {
  const uint64_t width = ColumnsOf(self).size();
  for (MachineId from = first_; Has(from); ++from) {
    const Extent rows = RowsOf(from);
    in.From(from).GetInto(share.subspan(rows.begin * width, rows.size() * width));
  }
  fourier_->TransformColumns(Direction::kBackward, share);
}

}  // namespace mpcmatch
