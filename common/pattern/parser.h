#pragma once

#include <string>
#include <string_view>

#include "common/base/status.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

enum class Syntax { kWildcard, kFixed, kHex };

struct PatternOptions {
  Syntax syntax = Syntax::kWildcard;
  bool iupac = false;
  bool ignore_case = false;
  // Gives the pattern that finds `source` on the minus strand.
  bool reverse_complement = false;
  // Where the elements of a pattern too large for memory go; empty for the system's choice.
  std::string spool_folder;
};

// Parses the language of docs/patterns.md. An error names the offset in `source` and the cure.
// A pattern past a limit is refused before anything is allocated for it.
absl::StatusOr<Pattern> ParsePattern(std::string_view source, const PatternOptions& options = {});

// Gives the error that ParsePattern would, without building the pattern.
absl::Status CheckPattern(std::string_view source, const PatternOptions& options);

}  // namespace mpcmatch
