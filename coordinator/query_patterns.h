#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <absl/synchronization/mutex.h>

#include "common/api/searcher.h"
#include "common/pattern/parser.h"

namespace mpcmatch {

// The patterns of a search as they were written: first those to find, and then those that exclude a
// record. The request and the input must outlive this.
class PatternSources {
 public:
  PatternSources(const v1::SearchRequest& request, const SearchInput& input);
  PatternSources(const PatternSources&) = delete;
  PatternSources& operator=(const PatternSources&) = delete;

  std::span<const std::string_view> all() const { return all_; }
  size_t wanted() const { return wanted_; }
  // Whether they came as `patterns`, so that results say which is theirs.
  bool is_list() const { return is_list_; }

 private:
  std::string joined_;                      // A single pattern that came in two parts.
  std::vector<std::string_view> gathered_;  // Unused if the input has them all.
  std::span<const std::string_view> all_;
  size_t wanted_ = 0;
  bool is_list_ = false;
};

// The patterns of a search, parsed. Each is one pattern of the set for each strand that is
// searched, so the order of the set's ids is that of the results.
class QueryPatterns {
 public:
  // `format` is that of the text, which may decide what they match. `text_size` is as in
  // ParsePatternsToFit.
  static absl::StatusOr<QueryPatterns> Parse(const v1::SearchRequest& request,
                                             const PatternSources& sources, v1::Format format,
                                             uint64_t text_size, std::string spool_folder);

  const PatternSet& set() const { return set_; }
  // What the set lacks of patterns that are longer than the text. With none, it suits any text.
  uint64_t elements_cut() const { return elements_cut_; }
  uint32_t strands() const { return strands_ == Strands::kBoth ? 2 : 1; }

  // As in PatternSources.
  size_t wanted() const { return wanted_; }
  bool is_list() const { return is_list_; }

  // Whether the case of letters beyond ASCII should have been ignored, and could not be.
  bool folds_only_ascii() const { return folds_only_ascii_; }

  // The first id that is not of a pattern to find.
  PatternId FirstExcluding() const { return wanted_ * strands(); }

  // Which of the sources this is.
  uint32_t IndexOf(PatternId id) const { return strands_ == Strands::kBoth ? id / 2 : id; }

  bool IsMinus(PatternId id) const {
    return strands_ == Strands::kBoth ? id % 2 == 1 : strands_ == Strands::kMinus;
  }

 private:
  PatternSet set_;
  uint64_t elements_cut_ = 0;
  Strands strands_ = Strands::kPlus;
  size_t wanted_ = 0;
  bool is_list_ = false;
  bool folds_only_ascii_ = false;
};

// Parses the patterns of a search when a format first needs them. Formats differ in whether case
// matters and in what a character is, which leaves the ids as they are. Thread-safe.
class ParsedPatterns {
 public:
  // The references must outlive this.
  ParsedPatterns(const v1::SearchRequest& request, const PatternSources& sources,
                 std::string spool_folder)
      : request_(request), sources_(sources), spool_folder_(std::move(spool_folder)) {}

  // The patterns for a text of up to `text_size` bytes. The result lasts as long as this does.
  absl::StatusOr<const QueryPatterns*> For(v1::Format format, uint64_t text_size);

 private:
  const v1::SearchRequest& request_;
  const PatternSources& sources_;
  const std::string spool_folder_;
  absl::Mutex mutex_;
  // By whether case is ignored: what MayDependOnContent says, which takes a pass over the sources.
  std::array<std::optional<bool>, 2> minds_content_ ABSL_GUARDED_BY(mutex_);
  // By whether case is ignored, and by content; then by the size of text that they were parsed for.
  std::map<std::pair<bool, Content>, std::map<uint64_t, QueryPatterns>> parsed_
      ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
