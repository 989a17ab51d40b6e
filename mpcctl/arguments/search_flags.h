#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/pattern/parser.h"
#include "mpcctl/arguments/arguments.h"
#include "mpcctl/output/printer.h"

namespace mpcmatch {

// What the command line of `submit` asks for, as far as that is known without opening anything.
struct SearchFlags {
  bool PrintsRows() const { return !request.count_only() && !request.explain(); }
  bool WantsNoMatch() const {
    return request.has_limit() && request.limit() == 0 && !request.explain();
  }

  // Lacks the patterns to find, and the format and block size of files.
  v1::SearchRequest request;
  PatternOptions pattern_options;
  PrintOptions print_options;          // Lacks the patterns.
  std::optional<std::string> pattern;  // Absent with --pattern-file or a list.
  std::vector<std::string> listed_patterns;
  std::vector<std::string> listed_names;   // One for each of those, or none.
  std::vector<std::string> pattern_paths;  // Of --pattern-file or -f.
  std::vector<std::string> paths;
};

// Refuses flags that contradict each other. --explain may be added to any search.
// `listed_patterns` count as if each had been given with -e. They are for a program that has them
// in memory, and unlike the value of a flag they may hold any byte.
absl::StatusOr<SearchFlags> ReadSearchFlags(const Arguments& arguments,
                                            std::vector<std::string> listed_patterns = {});

}  // namespace mpcmatch
