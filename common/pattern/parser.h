#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "common/base/status.h"
#include "common/pattern/options.h"
#include "common/pattern/pattern_set.h"

namespace mpcmatch {

// Parses the language of docs/patterns.md. Each source gives one pattern for each strand, the plus
// strand first. An error names the offset in the source and the cure, and among several sources
// also which one it is. Patterns past a limit are refused before their elements are stored.
absl::StatusOr<PatternSet> ParsePatterns(std::span<const std::string_view> sources,
                                         const PatternOptions& options = {});

struct FittedPatterns {
  PatternSet set;
  uint64_t elements_cut = 0;  // With none, `set` is what ParsePatterns gives.
};

// As ParsePatterns, but the result need only be right for texts of up to `text_size` bytes. A few
// bytes of source, as in `a{1000000000}`, can stand for more elements than can be written out in
// seconds. Such a pattern is cut to a length that still no match in those texts can have.
absl::StatusOr<FittedPatterns> ParsePatternsToFit(uint64_t text_size,
                                                  std::span<const std::string_view> sources,
                                                  const PatternOptions& options);

// The first pattern that ParsePatterns gives for one source. It is an error if that is not flat.
absl::StatusOr<Pattern> ParsePattern(std::string_view source, const PatternOptions& options = {});

// Refuses options that have no meaning together. ParsePatterns begins with this.
absl::Status CheckOptions(const PatternOptions& options);

struct PatternFault {
  size_t source = 0;  // Its index.
  absl::Status error;
};

// Finds the first source that ParsePatterns would refuse, without building the patterns.
// REQUIRES: CheckOptions has passed `options`.
std::optional<PatternFault> CheckPatterns(std::span<const std::string_view> sources,
                                          const PatternOptions& options);

}  // namespace mpcmatch
