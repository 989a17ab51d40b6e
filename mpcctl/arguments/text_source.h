#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/input/inputs.h"
#include "mpcctl/arguments/arguments.h"

namespace mpcmatch {

// The files of `load` or `submit`, opened as the flags say.
struct TextSource {
  // `options` has what does not follow from the flags that the two commands share.
  static absl::StatusOr<TextSource> Open(const Arguments& arguments, std::vector<std::string> paths,
                                         InputOptions options);

  // That of the first file.
  v1::Format format() const;

  Inputs inputs;
  uint64_t block_size = 0;  // Zero for the default.
  bool typed = false;       // Somebody types the text, and a progress bar would overwrite it.
};

bool ReadsStandardInput(const std::vector<std::string>& paths);

}  // namespace mpcmatch
