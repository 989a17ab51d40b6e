#pragma once

#include <memory>
#include <string_view>

#include "common/base/file.h"
#include "common/base/status.h"

namespace mpcmatch {

inline constexpr size_t kMaxNameSize = 64 * kKiB;

// Receives a text as a row of named sections. A section is one record, except in the `lines`
// format, where it is a file of lines with their LF or CRLF ends still in place.
// After an error, no further call may be made.
class TextSink {
 public:
  virtual ~TextSink() = default;

  virtual absl::Status StartSection(std::string_view name) = 0;

  // Adds `bytes` to the section last started.
  virtual absl::Status Append(std::string_view bytes) = 0;

  // Like Append for `bytes` of any size inside `mapping`, which the sink may keep in place of a
  // copy. By default they are appended in slices, and each is evicted once it has been used.
  virtual absl::Status AppendMapped(const std::shared_ptr<const Mapping>& mapping,
                                    std::string_view bytes);
};

}  // namespace mpcmatch
