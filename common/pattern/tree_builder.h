#pragma once

#include <string_view>
#include <vector>

#include "common/pattern/letters.h"
#include "common/pattern/term_sink.h"

namespace mpcmatch {

// Makes a tree of terms, and builds the rule for the end of a match into it: as early as it can be,
// and then as far as the repeats that the pattern ends in allow.
//
// In a row of repeated sets, the earliest end is that of the match which takes the fewest copies of
// each in turn. So all repeats are lazy but the last ones, which are merged and greedy.
class TreeBuilder final : public TermSink {
 public:
  // The references must outlive the builder.
  TreeBuilder(const PatternOptions& options, const Letters& letters)
      : options_(options), letters_(letters) {}

  absl::Status AddText(std::string_view text) override;
  absl::Status AddBytes(const ByteSet& bytes, Counts counts) override;
  absl::Status AddExpression(Expression expression, Counts counts) override;
  absl::Status AddStar() override;

  // The terms in a row, for a part of a pattern.
  Expression TakeSequence() &&;

  // The whole pattern, which on the minus strand runs backwards.
  PatternTree Finish() &&;

 private:
  struct Term {
    Expression body;
    Counts counts;
    bool star = false;
  };

  Term TakeLastRepeats();

  const PatternOptions& options_;
  const Letters& letters_;
  std::vector<Term> terms_;
};

}  // namespace mpcmatch
