#pragma once

#include <cstdint>
#include <memory>

#include "coordinator/text_fetcher.h"

namespace mpcmatch {

// The segment whose rows are being turned into results: a run of whole records in one format, cut
// into blocks of its own. A dataset or a streamed text has any number of them.
struct Segment {
  bool lines() const { return format == v1::FORMAT_LINES; }

  v1::Format format = v1::FORMAT_RAW;
  Layout layout;
  uint64_t origin = 0;                   // Where it starts in the whole text.
  std::shared_ptr<TextFetcher> fetcher;  // Null if its reports carry all of their text.
};

}  // namespace mpcmatch
