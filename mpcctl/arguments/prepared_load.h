#pragma once

#include <optional>
#include <string>

#include "mpcctl/arguments/text_source.h"

namespace mpcmatch {

// The load that the flags and operands of `load` describe, with its files opened.
struct PreparedLoad {
  static absl::StatusOr<PreparedLoad> Open(const Arguments& arguments);

  v1::LoadHeader header;
  TextSource source;
};

// A warning if a dataset that has just been stored has fewer copies than it should.
std::optional<std::string> WarnOfMissingReplicas(const v1::Dataset& dataset);

}  // namespace mpcmatch
