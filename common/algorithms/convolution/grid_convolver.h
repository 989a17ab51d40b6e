// Convolution across machines, for vectors that no machine could hold (Hajiaghayi et al., theorem
// 4.2 and appendix B). It computes the *correlation* of a *signal* t with a *filter* p, whose point
// k is the sum over j of t[(k + j) mod size] * conj(p[j]). So the signal (1, 2, 3, 0) and the
// filter (1, 1, 0, 0) give (3, 5, 3, 1). Between two transforms that is one product for each point.
//
// How the points come to the members of a grid and where the results go is the caller's part:
// `fft` sends the bytes of the text, and SetCorrelation sends bitmaps.
//
// Rounds: 4. In each, a member receives its share of each vector at most, from one team or from its
// peers. A grid of one team sends nothing in the first and the last.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "common/algorithms/convolution/transform_grid.h"

namespace mpcmatch {

// One machine's part in any number of correlations. The members of a grid add its vectors in the
// same order, and other machines leave them out. Then all machines await Run.
class GridConvolver {
 public:
  enum class Role {
    kFilter,   // Serves the vectors after it, up to the next filter. They lie on the same grid.
    kSummand,  // A signal whose result is added to that of the next kSignal, on the same grid.
    kSignal,   // Has a result.
  };

  // A member's part of a transformed filter.
  struct Filter {
    Points points;
    MemoryBudget::Reservation memory;
  };

  // Vectors are numbered from 0 as they are added. Those of one grid come to each function in that
  // order.
  struct Caller {
    // Sets every point of this machine's share of a vector. False for a malformed message.
    std::function<bool(size_t vector, std::span<Complex> share)> fill;
    // Takes its share of the result of a kSignal.
    std::function<void(size_t vector, std::span<const Complex> share)> take;
    std::array<std::string_view, 4> round_names;
  };

  // `kept`, if given, is the filter until another is added, and holds the last one after Run.
  explicit GridConvolver(Machine& machine, Filter* kept = nullptr)
      : machine_(machine), self_(machine.index()), kept_(kept) {}

  void Add(const TransformGrid& grid, Role role) { vectors_.push_back({grid, role}); }

  // Four rounds. It reserves the memory for the points.
  Task<> Run(const Caller& caller);

 private:
  struct Vector {
    TransformGrid grid;
    Role role;
  };

  // The steps before, between and after the rounds. They return false for a malformed message.
  bool SendBands(const Caller& caller);
  bool SendColumns(const Caller& caller, Inbox inbox);
  bool ConvolveRows(Filter& filter, Inbox inbox);
  bool SendStripes(const Caller& caller, Inbox inbox);
  bool TakeBands(const Caller& caller, Inbox inbox);

  // For messages that hold a part of each vector, or of each result.
  Outgoing OutgoingVectors() const;
  Outgoing OutgoingResults() const;
  bool HasOneGrid() const;

  Machine& machine_;
  const MachineId self_;
  Filter* const kept_;
  std::vector<Vector> vectors_;
};

}  // namespace mpcmatch
