// Converts a source from a known encoding to UTF-8, with iconv.
#pragma once

#include <memory>
#include <string>

#include "common/text/source.h"

namespace mpcmatch {

// Fails if `encoding` is not empty and iconv does not know it.
absl::Status CheckEncoding(const std::string& encoding);

// A byte-order mark of `mark_size` bytes has been taken from `source` already. A source without one
// that turns out to be UTF-8 passes unchanged.
absl::StatusOr<std::unique_ptr<Source>> Transcode(std::unique_ptr<Source> source,
                                                  uint64_t mark_size, const std::string& encoding);

}  // namespace mpcmatch
