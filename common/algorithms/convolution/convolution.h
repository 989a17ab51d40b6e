// The Fourier transform and convolution across machines, for vectors that no machine could hold
// (Hajiaghayi et al., theorem 4.2 and appendix B). A convolution multiplies two vectors as
// polynomials: (1, 2, 0, 0) and (3, 4, 0, 0) give (3, 10, 8, 0). Between two transforms that is one
// product for each point.
//
// A long transform is many short ones (Cooley and Tukey). Written as a 4 by 4 matrix, 16 points
// take a transform of each column and then one of each row. Each of four machines does one column,
// they exchange points so that each has a row, and each does that.
#pragma once

#include <cstdint>
#include <vector>

#include "common/kernels/fourier/fourier.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// Theorem 4.2 on its own; searches use Convolve, which needs no natural order in between.
//
// Three rounds each. With L = ceil(size / machines), machine i passes points [i * L, (i + 1) * L)
// of a vector, as far as they exist, and gets the same points of the result. The inverse divides by
// `size`. Received by each machine: O(L + sqrt(size)) points.
// REQUIRES: all machines pass the same `size`, a power of two.
Task<std::vector<Complex>> Transform(Machine& machine, uint64_t size, std::vector<Complex> share);
Task<std::vector<Complex>> InverseTransform(Machine& machine, uint64_t size,
                                            std::vector<Complex> share);

// One machine's part in any number of independent cyclic convolutions:
//   result[k] = the sum over j of left[j] * right[(k - j) mod size].
struct ConvolutionBatch {
  // `count` convolutions of `size` points, a power of two.
  struct Shape {
    uint64_t size = 1;
    uint64_t count = 1;
  };
  // A vector is the sum of the terms that all machines give for it, and zero elsewhere.
  struct Term {
    uint64_t convolution = 0;
    uint64_t index = 0;
    Complex value;
  };
  // Points [begin, begin + size) of a result.
  struct Slice {
    uint64_t convolution = 0;
    uint64_t begin = 0;
    uint64_t size = 0;
  };

  // The same on all machines. Convolutions are numbered from 0 through the shapes in order. Every
  // machine walks this list, so many convolutions should share few shapes.
  std::vector<Shape> shapes;
  std::vector<Term> left;
  std::vector<Term> right;
  std::vector<Slice> wanted;
};

// Four rounds. Gives each machine the points that it `wanted`, one slice after the other.
// A term or slice that lies outside its convolution fails the job as a malformed message.
//
// The convolutions are spread evenly over the machines: a small one lies on one machine, a large
// one on many. With T points in all and N in the largest, a machine receives and holds
// O(S + T / machines + sqrt(N)) points, besides the terms and slices that concern them.
Task<std::vector<Complex>> Convolve(Machine& machine, ConvolutionBatch batch);

// The working memory of all machines together for each point of a batch, and for each term and each
// wanted point. Convolve reserves it; a caller uses these to cut its work into waves.
inline constexpr uint64_t kConvolutionBytesPerPoint = 96;
inline constexpr uint64_t kConvolutionBytesPerTerm = 2 * sizeof(ConvolutionBatch::Term);

// No point of a computed convolution is further than this from the truth, given the Euclidean norms
// of the two vectors: 16 * (log2(size) + 3) * 2^-53 * left_norm * right_norm.
double ConvolutionError(uint64_t size, double left_norm, double right_norm);

}  // namespace mpcmatch
