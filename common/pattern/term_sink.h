#pragma once

#include <string_view>

#include "common/base/status.h"
#include "common/pattern/expression.h"

namespace mpcmatch {

// Takes a pattern term by term, as a reader of wildcards, hex or PROSITE comes to them. TreeBuilder
// takes any. FlatBuilder takes the simple ones at any length, for a pattern of 1 GiB is no tree.
class TermSink {
 public:
  virtual ~TermSink() = default;

  // A term for each character, as it is written. In the wildcard syntax, `?` is any byte.
  virtual absl::Status AddText(std::string_view text) = 0;
  // Copies of one of `bytes`, which Letters gave.
  virtual absl::Status AddBytes(const ByteSet& bytes, Counts counts) = 0;
  // Copies of anything else.
  virtual absl::Status AddExpression(Expression expression, Counts counts) = 0;
  virtual absl::Status AddStar() = 0;
};

}  // namespace mpcmatch
