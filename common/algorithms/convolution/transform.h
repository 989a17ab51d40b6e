// The Fourier transform across machines, for vectors that no machine could hold (Hajiaghayi et al.,
// theorem 4.2 and appendix B). This is the theorem on its own; searches use GridConvolver, which
// needs no natural order between its transforms.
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

// Four rounds each. With L = ceil(size / machines), machine i passes points [i * L, (i + 1) * L)
// of a vector, as far as they exist, and gets the same points of the result. The inverse divides by
// `size`. Received by each machine: O(L + sqrt(size)) points.
// REQUIRES: all machines pass the same `size`, a power of two.
Task<std::vector<Complex>> Transform(Machine& machine, uint64_t size, std::vector<Complex> share);
Task<std::vector<Complex>> InverseTransform(Machine& machine, uint64_t size,
                                            std::vector<Complex> share);

}  // namespace mpcmatch
