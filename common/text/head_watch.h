#pragma once

#include <memory>

#include "common/text/detect.h"
#include "common/text/source.h"

namespace mpcmatch {

// A live pipe is taken for lines as soon as it pauses after one, since its rows are wanted at once.
// If `source` has just been judged so, by less than its whole head, this gives one with the same
// bytes that warns if the whole head shows another format. Otherwise it gives `source`.
std::unique_ptr<Source> WatchHead(std::unique_ptr<Source> source, FormatHints hints);

}  // namespace mpcmatch
