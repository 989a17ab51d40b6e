#pragma once

#include <cstdint>

namespace mpcmatch {

// 64 bits from the kernel's generator, and never zero: for keys, and ids that must not recur.
uint64_t RandomId();

}  // namespace mpcmatch
