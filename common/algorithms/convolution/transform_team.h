#pragma once

#include <cstdint>
#include <span>

#include "common/kernels/extent.h"
#include "common/kernels/fourier/matrix_fourier.h"
#include "common/kernels/fourier/points.h"
#include "common/mpc/streams.h"

namespace mpcmatch {

// A few consecutive machines, its *members*, that transform a vector together. Each sends a message
// to every other, so a TransformGrid divides many machines into several teams.
//
// The vector is a matrix (see MatrixFourier). Each member has some neighbouring columns, whose
// points in rising order are its *share*, and some neighbouring rows. A transform is SendColumns, a
// round, and TakeSpectrum. A convolution is SendColumns, a round, ConvolveRows, a round, and
// TakeColumns. Any number of vectors and teams may use the same rounds, if all machines take them
// in the same order. A message that is too short leaves Incoming::done() false.
class TransformTeam {
 public:
  // REQUIRES: there are no more `members` than the matrix has rows, or columns.
  TransformTeam(const MatrixFourier& fourier, MachineId first, MachineId members)
      : fourier_(&fourier), first_(first), members_(members) {}

  friend bool operator==(const TransformTeam&, const TransformTeam&) = default;

  const MatrixFourier& fourier() const { return *fourier_; }
  MachineId first() const { return first_; }
  MachineId members() const { return members_; }
  bool Has(MachineId machine) const { return machine - first_ < members_; }

  // These are empty for a machine that is no member.
  Extent RowsOf(MachineId machine) const { return PartOf(machine, fourier_->rows()); }
  Extent ColumnsOf(MachineId machine) const { return PartOf(machine, fourier_->columns()); }
  uint64_t ShareSize(MachineId machine) const {
    return fourier_->rows() * ColumnsOf(machine).size();
  }
  uint64_t SpectrumSize(MachineId machine) const {
    return RowsOf(machine).size() * fourier_->columns();
  }

  MachineId RowOwner(uint64_t row) const { return Owner(row, fourier_->rows()); }
  MachineId ColumnOwner(uint64_t column) const { return Owner(column, fourier_->columns()); }

  // How many points of the machine's share lie before point `index` of the vector.
  uint64_t PointsBefore(MachineId machine, uint64_t index) const;

  // The steps of member `self`. Its `share` is spoilt by SendColumns and filled by TakeColumns.
  // A spectrum holds its rows one after the other, and so does the `filter` that is made of one.
  // The `addend` is empty, or a spectrum that is added to the product with the filter.
  void SendColumns(MachineId self, std::span<Complex> share, Outgoing& out) const;
  Points TakeSpectrum(MachineId self, Incoming& in) const;
  void ConvolveRows(MachineId self, Incoming& in, std::span<const Complex> filter,
                    std::span<const Complex> addend, Outgoing& out) const;
  void TakeColumns(MachineId self, Incoming& in, std::span<Complex> share) const;

 private:
  class RowReader;

  Extent PartOf(MachineId machine, uint64_t count) const;
  MachineId Owner(uint64_t item, uint64_t count) const {
    return first_ + ((item + 1) * members_ - 1) / count;
  }

  const MatrixFourier* fourier_;
  MachineId first_;
  MachineId members_;
};

}  // namespace mpcmatch
