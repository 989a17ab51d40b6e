// What the API's formats mean for a text, and the words for the API's enums. The client and the
// coordinator both need these.
#pragma once

#include <string>
#include <string_view>

#include <absl/strings/ascii.h>

#include "common/base/status.h"
#include "mpcmatch/v1/mpcmatch.pb.h"

namespace mpcmatch {

// Whether a file in `format` has a section for each sequence, rather than one for all of it.
constexpr bool IsOfSequences(v1::Format format) {
  return format == v1::FORMAT_FASTA || format == v1::FORMAT_FASTQ;
}

// Refuses a FASTA or FASTQ file that was sent as it is, in which matches would be missed.
inline absl::Status CheckDecoded(std::string_view text, v1::Format format) {
  if (!IsOfSequences(format) || text.find('\n') == std::string_view::npos) return absl::OkStatus();
  return absl::InvalidArgumentError(
      "a sequence holds a line end; send each as a section of its own, without header and line "
      "ends");
}

// "running" for JOB_STATE_RUNNING. A value from a later release has no name here.
inline std::string EnumWord(const std::string& name) {
  return name.empty() ? "unknown" : absl::AsciiStrToLower(name.substr(name.rfind('_') + 1));
}

// As the command line spells it.
inline std::string FormatWord(v1::Format format) { return EnumWord(v1::Format_Name(format)); }

}  // namespace mpcmatch
