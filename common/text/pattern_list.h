// The patterns of one search, gathered from the command line and from lists. A list has a pattern
// on each line, or is FASTA, or is a table of names and patterns; docs/patterns.md has the rules.
// The patterns stay text here: their syntax is the parser's business.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/status.h"
#include "common/text/list_file.h"
#include "common/text/pattern_file.h"

namespace mpcmatch {

// Holds up to kMaxPatterns patterns, from up to kMaxPatternSize bytes of decoded text. The view of
// a pattern or a name stays valid while the list lives, also across moves and further additions.
// A call that fails adds nothing.
class PatternList {
 public:
  PatternList() = default;
  PatternList(PatternList&&) = default;
  PatternList& operator=(PatternList&&) = default;

  // Appends a copy of one pattern, which is named by its text.
  absl::Status Add(std::string_view pattern);

  // Appends the patterns of a list, which must have at least one; "-" is standard input. A large
  // file may be mapped, and must then not change while this object lives.
  absl::Status Read(const std::string& path, const PatternFileOptions& options);

  size_t size() const { return patterns_.size(); }

  // In the order of their addition. The span itself is valid only until the next addition.
  std::span<const std::string_view> patterns() const { return patterns_; }

  // The name's own bytes, not escaped for output; the pattern's text if it has no name.
  std::string_view Name(size_t index) const;

  // Where the pattern stands, such as "primers.tsv: line 7"; empty for one from Add.
  std::string Origin(size_t index) const;

 private:
  // The patterns from one call of Read.
  struct Part {
    std::string path;
    size_t first = 0;     // The index of its first pattern.
    ListEntries entries;  // Its views of the patterns have moved to patterns_.
  };

  // Null for a pattern from Add.
  const Part* PartOf(size_t index) const;

  std::vector<std::string_view> patterns_;
  std::vector<Part> parts_;
  std::vector<std::unique_ptr<const std::string>> added_;
  uint64_t text_size_ = 0;
};

}  // namespace mpcmatch
