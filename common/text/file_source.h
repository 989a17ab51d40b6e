#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "common/text/source.h"

namespace mpcmatch {

inline constexpr std::string_view kStandardInput = "-";

// Opens a file, a pipe, a device or kStandardInput. Drain hands a large regular file to the sink
// as one mapping.
absl::StatusOr<std::unique_ptr<Source>> OpenFileSource(const std::string& path,
                                                       const ReadContext& context);

}  // namespace mpcmatch
