// Byte-order marks, UTF-16 and code pages. `encoding` is the user's choice, or empty.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "common/text/source.h"

namespace mpcmatch {

// Returns `source` as UTF-8 without a byte-order mark. Its encoding is the one that a mark names,
// else `encoding` unless it plainly is UTF-8, else UTF-16 if it plainly is. Text in none of these
// passes unchanged.
absl::StatusOr<std::unique_ptr<Source>> Decode(std::unique_ptr<Source> source,
                                               const std::string& encoding);

// What Decode would make of `head`, the first bytes of a file, as far as they are valid. A file
// that only happens to start like a mark is left as it is. The result is in `head` or `storage`.
std::string_view DecodeHead(std::string_view head, const std::string& encoding,
                            std::string& storage);

bool HasByteOrderMark(std::string_view head);

}  // namespace mpcmatch
