#pragma once

#include <memory>

#include "common/text/source.h"

namespace mpcmatch {

// Whether `source`, whose head has a NUL, is lines of text all the same. A crash leaves runs of
// NULs in a log, and truncating a log that is still being written leaves a hole of them at its
// start.
//
// It takes nothing from the source, but to look behind a hole it may put another in its place.
bool IsTextWithStrayNuls(std::unique_ptr<Source>& source);

}  // namespace mpcmatch
