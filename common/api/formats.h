#pragma once

#include <string>

#include <absl/strings/ascii.h>

#include "mpcmatch/v1/mpcmatch.pb.h"

namespace mpcmatch {

// Whether a file in `format` has a section for each sequence, rather than one for all of it.
constexpr bool IsOfSequences(v1::Format format) {
  return format == v1::FORMAT_FASTA || format == v1::FORMAT_FASTQ;
}

// As the command line spells it. A value from a later release has no name here.
inline std::string FormatWord(v1::Format format) {
  const std::string& name = v1::Format_Name(format);
  return name.empty() ? "unknown" : absl::AsciiStrToLower(name.substr(name.find('_') + 1));
}

}  // namespace mpcmatch
