#pragma once

#include <fcntl.h>

#include <memory>
#include <string>
#include <string_view>

#include "common/text/source.h"

namespace mpcmatch {

inline constexpr std::string_view kStandardInput = "-";
// Without O_NONBLOCK, opening a named pipe would wait for its writer, where nothing could end the
// wait.
inline constexpr int kFlagsForReading = O_RDONLY | O_NOCTTY | O_NONBLOCK;

// Opens a file, a pipe, a device or kStandardInput. Drain hands a large regular file to the sink
// as one mapping.
absl::StatusOr<std::unique_ptr<Source>> OpenFileSource(const std::string& path,
                                                       const ReadContext& context);

// The two halves of that, for a caller that looks into the file in between.
absl::StatusOr<File> OpenForReading(const std::string& path);
absl::StatusOr<std::unique_ptr<Source>> MakeFileSource(File file, const ReadContext& context);

// Reads `part`, of a file whose text starts at `text_begin`.
std::unique_ptr<Source> OpenFilePart(FileRange part, uint64_t text_begin,
                                     const ReadContext& context);

}  // namespace mpcmatch
