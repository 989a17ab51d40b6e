#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "common/base/cancellation.h"
#include "common/block/text_sink.h"
#include "mpcmatch/v1/mpcmatch.pb.h"

namespace mpcmatch {

struct Block;

// Runs `step` once all of the text before it has been given to the sink. Until then, the step holds
// about `size` bytes of memory.
using InOrder = std::function<absl::Status(uint64_t size, std::function<absl::Status()> step)>;

// Receives a text that is searched as it comes. The search cuts it between records into *segments*,
// each of which ends when it is large enough, at a pause, or where the format changes.
class StreamSink : public TextSink {
 public:
  // Sets the format of the sections that follow. At first it is that of the request.
  virtual absl::Status SetFormat(v1::Format format) = 0;

  // Says that the last record is whole and that more may be long in coming, so that what there is
  // should be searched now. Only a section of lines that stands at a line end may go on afterwards.
  virtual absl::Status Pause() = 0;

  // Comes when the search wants no more text, since it has reached its limit or has failed. A
  // writer that waits for input should then return. The other calls fail from then on.
  virtual Cancellation& stop() = 0;

  // An embedded search can take whole records out of order, on the thread that has just read them
  // and still has them in its cache. This call alone is thread-safe.
  //
  // Searches `block` as a segment, and leaves to `in_order` what depends on the text before it. The
  // block is not used after the call. Gives the indexes, rising, of its labels whose sections may
  // have a result, or nothing if it must be written to the sink after all.
  // REQUIRES: it has at most kDefaultBlockSize bytes, and no line is past kLongestReportedLine.
  using Candidates = std::optional<std::vector<uint32_t>>;
  virtual absl::StatusOr<Candidates> SearchAhead(v1::Format /*format*/, const Block& /*block*/,
                                                 const InOrder& /*in_order*/) {
    return std::nullopt;
  }
};

}  // namespace mpcmatch
