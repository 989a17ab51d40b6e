#pragma once

#include <functional>
#include <string>

#include "common/api/searcher.h"
#include "coordinator/dataset.h"

namespace mpcmatch {

// A search as it reaches the coordinator. What it refers to must outlive the call.
struct SearchCall {
  const v1::SearchRequest& request;
  const SearchInput& input;
  const Dataset* dataset;  // Null to search the text of the request and the input.
  const EventHandler& emit;
  Cancellation& cancellation;
  // Tells a remote writer of a stream that no more text is wanted. It is never called beside
  // `emit`.
  std::function<void()> stop_upload;
  std::string owner;  // Who asks, as in v1::Job.
};

}  // namespace mpcmatch
