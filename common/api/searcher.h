#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "common/api/stream_sink.h"
#include "common/base/status.h"
#include "mpcmatch/v1/mpcmatch.pb.h"

namespace mpcmatch {

// Writes a text to the sink. An error, its own or the sink's, abandons the call that asked for it.
using TextWriter = std::function<absl::Status(TextSink&)>;

// The same for a text that is searched as it comes. It may be called on another thread.
using StreamWriter = std::function<absl::Status(StreamSink&)>;

// Takes the events of a search in order, and with a StreamWriter perhaps on other threads. An error
// stops the job, and the search returns that error.
using EventHandler = std::function<absl::Status(const v1::SearchResponse&)>;

// The parts of a search that can be too large for its request.
struct SearchInput {
  std::string_view pattern;                    // Follows SearchRequest.pattern, which may be empty.
  TextWriter text;                             // Follows SearchRequest.text. Null for none.
  std::span<const std::string_view> patterns;  // Follow SearchRequest.patterns.
  StreamWriter stream;  // In place of `text`, for results while the text is still being written.
};

// Something that runs searches: a cluster, or a coordinator and workers inside this process.
class Searcher {
 public:
  virtual ~Searcher() = default;

  // Returns OK only after the last event.
  virtual absl::Status Search(const v1::SearchRequest& request, const SearchInput& input,
                              const EventHandler& on_event) = 0;
};

}  // namespace mpcmatch
