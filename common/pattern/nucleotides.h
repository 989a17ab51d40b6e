// The IUPAC codes for nucleotides.
#pragma once

#include <cstdint>

namespace mpcmatch {

// The bases that `code` stands for, in either case, as bits: A 1, C 2, G 4, T and U 8.
// Zero for a byte that is not a code.
uint8_t BasesOf(uint8_t code);

// The code for the complementary bases, in the same case. Any other byte is its own complement.
uint8_t Complement(uint8_t code);

}  // namespace mpcmatch
