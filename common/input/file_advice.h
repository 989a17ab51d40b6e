#pragma once

#include <optional>
#include <string>

#include "common/input/options.h"
#include "common/text/source.h"

namespace mpcmatch {

// Why a search may miss what a person sees in a file, and the cure.
struct FileAdvice {
  // A command shows only the first of each kind, since a folder may have thousands.
  enum class Kind { kArchive, kContainer, kDecompressed, kSequencesAsLines };

  Kind kind;
  std::string message;
};

// `source` is about to be read in `format`. It has not been decoded, and nothing is taken from it.
std::optional<FileAdvice> AdviseOnFile(Source& source, TextFormat format,
                                       const InputOptions& options);

}  // namespace mpcmatch
