#pragma once

#include <cstdint>
#include <span>

#include "common/algorithms/core/extents.h"
#include "common/kernels/fourier/matrix_fourier.h"
#include "common/kernels/fourier/points.h"
#include "common/mpc/streams.h"

namespace mpcmatch {

// Lays vectors of one size over some machines, its *members*, and takes the steps of a transform
// between one round and the next.
//
// A vector is a nearly square matrix (see MatrixFourier). Each member has some neighbouring
// columns, whose points in rising order are its *share*, and some neighbouring rows. A transform is
// SendColumns, a round, and TakeSpectrum. A convolution, which GridConvolver runs, is SendColumns,
// a round, ConvolveRows, a round, and TakeColumns. Any number of vectors and grids may use the same
// rounds, if all machines take them in the same order. A message that is too short leaves
// Incoming::done() false.
class TransformGrid {
 public:
  // The members are the `machines` from `first` on, or as many of them as there are rows.
  // REQUIRES: `size` is a power of two.
  TransformGrid(uint64_t size, MachineId first, uint64_t machines);

  static uint64_t MembersFor(uint64_t size, uint64_t machines);

  const MatrixFourier& fourier() const { return *fourier_; }
  uint64_t size() const { return fourier_->size(); }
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
  MachineId PointOwner(uint64_t index) const {
    return Owner(index % fourier_->columns(), fourier_->columns());
  }

  // Where in its share a machine has those of the `points` that are its own.
  Extent InShare(MachineId machine, Extent points) const;

  // Calls `visit(member, run)` in order for the runs of `points` that each lie on one member.
  template <typename Visit>
  void ForEachRun(Extent points, Visit visit) const {
    while (!points.empty()) {
      const MachineId member = PointOwner(points.begin);
      const uint64_t row_begin = points.begin - points.begin % fourier_->columns();
      const Extent run = points & (ColumnsOf(member) + row_begin);
      visit(member, run);
      points.begin = run.end;
    }
  }

  // The steps of member `self`. Its `share` is spoilt by SendColumns and filled by TakeColumns.
  // A spectrum holds its rows one after the other, and so does the `filter` that is made of one.
  void SendColumns(MachineId self, std::span<Complex> share, Outgoing& out) const;
  Points TakeSpectrum(MachineId self, Incoming& in) const;
  void ConvolveRows(MachineId self, Incoming& in, std::span<const Complex> filter,
                    Outgoing& out) const;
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
