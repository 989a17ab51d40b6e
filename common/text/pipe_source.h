#pragma once

#include <memory>

#include "common/text/source.h"

namespace mpcmatch {

// Reads a file of unknown size, which may keep its reader waiting: a pipe, a terminal or a device.
std::unique_ptr<Source> MakePipeSource(File file, const ReadContext& context);

}  // namespace mpcmatch
