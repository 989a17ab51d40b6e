// The two rounds in the middle of every convolution across machines.
//
// A vector lies on a TransformGrid as a matrix. Each member transforms its columns, and a round
// turns columns into rows. There a *signal* is transformed, multiplied by the transform of a
// *filter*, and transformed back; a second round turns the rows into columns again. How the points
// come to the members and where the results go is the caller's part: Convolve sends sparse terms,
// and `fft` the bytes of the text.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "common/algorithms/convolution/transform_grid.h"

namespace mpcmatch {

// One machine's part in any number of convolutions. Add the vectors, await Run, and take a result
// for each signal. The members of a grid add its vectors in the same order; others leave them out.
// The caller reserves its shares, and as much again for each that it adds.
class GridConvolver {
 public:
  // See MatrixFourier for the sums that each gives.
  enum class Product { kConvolution, kCorrelation };

  // A member's part of a transformed filter.
  struct Filter {
    Points points;
    MemoryBudget::Reservation memory;
  };

  // `kept`, if given, is the filter until another is added, and holds the last one after Run.
  // If all vectors lie on one grid, their number as `vectors` lets each message be allocated once.
  GridConvolver(Machine& machine, Product product, Filter* kept = nullptr, size_t vectors = 1)
      : machine_(machine), product_(product), kept_(kept), columns_(vectors) {}

  // Both spoil `share`. A signal meets the last filter before it, which lies on the same grid.
  void AddFilter(const TransformGrid& grid, std::span<Complex> share) { Add({grid, true}, share); }
  void AddSignal(const TransformGrid& grid, std::span<Complex> share) { Add({grid, false}, share); }

  // Two rounds, with these names.
  Task<> Run(std::string_view to_rows, std::string_view to_columns);

  // Fills `share` with the result of the next signal, which lay on `grid`.
  void TakeResult(const TransformGrid& grid, std::span<Complex> share);

  // Frees the messages of the last round. False if they were not exactly the results taken.
  bool Finish();

 private:
  struct Vector {
    TransformGrid grid;
    bool is_filter;
  };

  void Add(const Vector& vector, std::span<Complex> share);
  Task<> ConvolveRows(Inbox inbox);

  Machine& machine_;
  const Product product_;
  Filter* const kept_;
  std::vector<Vector> vectors_;
  Outgoing columns_;
  std::optional<Incoming> results_;
};

}  // namespace mpcmatch
