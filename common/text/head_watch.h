#pragma once

#include <memory>

#include "common/text/detect.h"
#include "common/text/source.h"

namespace mpcmatch {

// A live pipe is taken for lines as soon as it pauses after one, since its rows are wanted at once.
// This gives the same bytes as `source`, and warns if the whole head then shows another format.
std::unique_ptr<Source> WatchHead(std::unique_ptr<Source> source, FormatHints hints);

}  // namespace mpcmatch
