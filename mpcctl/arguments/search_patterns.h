#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "common/api/searcher.h"
#include "common/base/spool.h"
#include "common/text/pattern_list.h"
#include "mpcctl/arguments/arguments.h"
#include "mpcctl/arguments/search_flags.h"
#include "mpcctl/output/pattern_names.h"

namespace mpcmatch {

// Takes one line, without a "warning:" in front.
using WarningHandler = std::function<void(std::string_view message)>;

// The patterns that `submit` is to find: its first operand, --pattern-file, or -e and -f.
class SearchPatterns {
 public:
  explicit SearchPatterns(WarningHandler on_warning) : on_warning_(std::move(on_warning)) {}

  // Whether Read must be told the format of the text, which decides how a file of fixed patterns
  // is read.
  static bool NeedsFormat(const Arguments& arguments, const SearchFlags& flags);

  // Reads the patterns and checks them, with those of --not. An error in a list names its line.
  // `flags` must outlive this.
  absl::Status Read(const Arguments& arguments, const SearchFlags& flags, bool raw_text);

  // Both refer to this object.
  SearchInput input() const;
  PatternNames names() const;

  bool MayBeSequences() const;
  bool HaveNul() const;

  // Warns of a pattern in a list that cannot match a text of `format`, since the matches of the
  // others would hide that.
  void WarnOfLineEnds(v1::Format format) const;

  // Why nothing may have been found in a text of `format`, if a pattern suggests a reason.
  std::optional<std::string> HintAtNoMatch(v1::Format format) const;

 private:
  absl::Status ReadList(const Arguments& arguments, const SearchFlags& flags,
                        const PatternFileOptions& options);
  absl::Status Check(std::span<const std::string_view> sources, const PatternList* list) const;
  std::optional<std::string> SyntaxHint(std::string_view source) const;

  const WarningHandler on_warning_;
  PatternOptions options_;
  Spool::Contents single_;
  PatternList list_;  // Empty if there is a single pattern.
  std::span<const std::string> listed_names_;
};

}  // namespace mpcmatch
