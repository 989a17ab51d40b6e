// Reads pattern lists for the tests, and writes down the outcome.
#pragma once

#include <string>
#include <string_view>

#include "common/text/pattern_list.h"
#include "tests/support/samples.h"

namespace mpcmatch::test {

class ListTest : public InScratchFolder {
 protected:
  // Gives "[name=pattern]" for each pattern, or "[pattern]" if it is named by its text. A failure
  // gives "error: " and its message, and each warning is added after " warning: ".
  static std::string ReadPath(const std::string& path, PatternFileOptions options = {}) {
    std::string warnings;
    options.on_warning = [&](std::string_view message) { warnings += Cat(" warning: ", message); };
    PatternList list;
    const absl::Status status = list.Read(path, options);
    if (!status.ok()) return Cat("error: ", status.message(), warnings);
    std::string text;
    for (size_t i = 0; i < list.size(); ++i) {
      const std::string_view pattern = list.patterns()[i];
      text += Cat("[", list.Name(i) == pattern ? "" : Cat(list.Name(i), "="), pattern, "]");
    }
    return text + warnings;
  }

  static std::string Read(const std::string& path, std::string_view bytes,
                          const PatternFileOptions& options = {}) {
    Write(path, bytes);
    return ReadPath(path, options);
  }
};

inline constexpr std::string_view kSites = "[EcoRI=GAATTC][BamHI=GGATCC]";

// Matches `patterns` followed by a warning that starts with `words`.
inline testing::Matcher<std::string> Warns(std::string_view patterns, std::string_view words) {
  return testing::StartsWith(Cat(patterns, " warning: ", words));
}

}  // namespace mpcmatch::test
