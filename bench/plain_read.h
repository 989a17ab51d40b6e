// The speed of memory, against which a scan is measured.
#pragma once

#include <string_view>

namespace mpcmatch::bench {

// Loads every whole cache line of `text`, and says whether any bit was set.
bool PlainRead(std::string_view text);

// The instruction set that vector code, the product's included, would now run with.
std::string_view InstructionSet();

}  // namespace mpcmatch::bench
