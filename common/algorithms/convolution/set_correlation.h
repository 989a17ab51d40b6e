// Finds the shifts at which sets of positions lie within other sets, by convolution across
// machines. Write 1 where the *text* set lacks a position, and 1 where the *pattern* set has one.
// Their correlation counts, for each shift, the members of the pattern that miss the text. In a
// ring of 8, the pattern {0, 2} misses the text {1, 3, 4, 6} at all shifts but 1, 4 and 6.
//
// A *test* has any number of such pairs, and a shift fails it if any pair has a miss. Two pairs
// share a vector, as its real and imaginary parts, and the counts are added up before they are
// transformed back. So a test of k pairs takes about k + 1 transforms rather than 3k.
//
// Rounds: 6. With P points in all vectors and N in the largest, a machine receives and holds
// O(S + P / machines + sqrt(N)) points, besides the members that are sent to it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/algorithms/convolution/transform_grid.h"
#include "common/kernels/position_set.h"
#include "common/mpc/relay.h"

namespace mpcmatch {

// One machine's part in any number of tests. Any machine may add to any set.
class SetCorrelation {
 public:
  struct Shape {
    // The working memory of all machines together. Run reserves it; a caller uses this to cut its
    // work into batches.
    constexpr uint64_t Memory() const {
      return size * (kBytesPerShift + vectors() * kBytesPerPoint);
    }
    constexpr uint64_t vectors() const { return (uint64_t{pairs} + 1) / 2 * 2; }

    uint64_t size = 1;   // Of the ring: a power of two up to 2^31.
    uint32_t pairs = 1;  // Up to kMostPairs.
  };
  // The rounding errors of a test's pairs add up. Those of this many stay below 2^-5.
  static constexpr uint32_t kMostPairs = 128;

  enum Side : uint32_t { kText, kPattern };
  struct SetId {
    uint32_t test = 0;
    uint32_t pair = 0;
    Side side = kText;
  };

  // The shifts that failed a test, among those that this machine computed.
  struct Failures {
    uint32_t test = 0;
    PositionSet shifts;
  };

  // `tests` are the same on all machines. They are spread evenly: a small one lies on one machine,
  // and a large one on many.
  SetCorrelation(Machine& machine, std::span<const Shape> tests);

  // For positions that rise and lie close together, and so go to few machines.
  // REQUIRES: here and below, the test and the pair exist, and positions lie in the ring.
  void AddNeighbours(SetId set, std::span<const uint32_t> positions);
  // For a position that may be anywhere.
  void AddScattered(SetId set, uint32_t position);

  // The machine that computes `shift`.
  MachineId OwnerOf(uint32_t test, uint64_t shift) const {
    return tests_[test].grid.RunFrom(shift).member;
  }

  // Six rounds. Gives an entry for each test in which this machine has a part, in order.
  Task<std::vector<Failures>> Run();

 private:
  class Member;

  // A point is in one round's messages while the next round's arrive, and in part on its way.
  static constexpr uint64_t kBytesPerPoint = 40;
  // A member works on a filter, a product and a sum; and the sets and the failures take room.
  static constexpr uint64_t kBytesPerShift = 112;

  struct Test {
    Shape shape;
    TransformGrid grid;
    uint32_t first_set;  // Sets are numbered through all tests: text, pattern, text and so on.
  };

  // Bit b says that a set holds `first` + b. All these positions lie on one machine.
  struct Marks {
    uint32_t set = 0;
    uint32_t first = 0;
    uint64_t bits = 0;
  };

  uint32_t NumberOf(SetId set) const {
    return tests_[set.test].first_set + 2 * set.pair + set.side;
  }

  Machine& machine_;
  std::vector<Test> tests_;
  Relay<Marks> marks_;
};

}  // namespace mpcmatch
