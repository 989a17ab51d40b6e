#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "common/base/status.h"
#include "common/pattern/parser.h"
#include "mpcmatch/v1/mpcmatch.pb.h"

namespace mpcmatch {

// The patterns of a request, parsed. Each is one pattern of the set for each strand that is
// searched, so the order of the set's ids is that of the results.
class QueryPatterns {
 public:
  // `format` is that of the text, which may decide whether case matters.
  static absl::StatusOr<QueryPatterns> Parse(const v1::SearchRequest& request,
                                             std::span<const std::string_view> sources,
                                             v1::Format format, std::string spool_folder);

  const PatternSet& set() const { return set_; }

  // Which of the request's patterns this is.
  uint32_t IndexOf(PatternId id) const { return strands_ == Strands::kBoth ? id / 2 : id; }

  bool IsMinus(PatternId id) const {
    return strands_ == Strands::kBoth ? id % 2 == 1 : strands_ == Strands::kMinus;
  }

 private:
  PatternSet set_;
  Strands strands_ = Strands::kPlus;
};

}  // namespace mpcmatch
