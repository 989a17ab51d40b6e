#pragma once

#include <functional>
#include <memory>

#include "common/api/searcher.h"
#include "coordinator/stored_text.h"

namespace mpcmatch {

// A search as it reaches the coordinator. The references must outlive the call.
struct SearchCall {
  const v1::SearchRequest& request;
  const SearchInput& input;
  std::shared_ptr<StoredText> dataset;  // Null to search the text of the request and the input.
  const EventHandler& emit;
  Cancellation& cancellation;
  // Tells a remote writer of a stream that no more text is wanted. It is never called beside
  // `emit`.
  std::function<void()> stop_upload;
};

}  // namespace mpcmatch
