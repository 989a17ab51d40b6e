#pragma once

#include <memory>

#include "common/text/source.h"

namespace mpcmatch {

// Decodes the .Z format of compress(1). It has neither a checksum nor a mark at its end, so a file
// that has been cut cannot be told from a shorter one.
std::unique_ptr<Source> MakeLzwSource(std::unique_ptr<Source> input);

}  // namespace mpcmatch
