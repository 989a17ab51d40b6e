#include "common/pattern/tree_builder.h"

#include <algorithm>
#include <utility>

#include "common/base/utf8.h"
#include "common/pattern/rewrites.h"

namespace mpcmatch {
namespace {

// Any bytes, as many as `counts` allow, written so that there is only one way to match.
Expression LongestGap(Counts counts) {
  const Expression any = Expression::AnyByte();
  Expression to_the_end = Expression::Sequence(
      {Expression::Repeat(any, counts, Greed::kLazy), Expression::Assert(kRecordEnd)});
  if (!counts.bounded()) return to_the_end;
  return Expression::Choice(
      {Expression::Repeat(any, {counts.max, counts.max}, Greed::kLazy), std::move(to_the_end)});
}

}  // namespace

absl::Status TreeBuilder::AddText(std::string_view text) {
  for (size_t size = 0; !text.empty(); text.remove_prefix(size)) {
    size = std::max<size_t>(Utf8CharacterSize(text), 1);
    if (size > 1) {
      const char32_t code_point = DecodeUtf8(text.substr(0, size));
      MPC_ASSIGN_OR_RETURN(CharacterSet set, letters_.Exact({CodeRange{code_point, code_point}}));
      terms_.push_back({Expression::Set(std::move(set))});
    } else if (text.front() == '?' && options_.syntax == Syntax::kWildcard) {
      terms_.push_back({Expression::AnyByte()});
    } else {
      terms_.push_back({Expression::Bytes(letters_.Written(text.front()))});
    }
  }
  return absl::OkStatus();
}

absl::Status TreeBuilder::AddBytes(const ByteSet& bytes, Counts counts) {
  return AddExpression(Expression::Bytes(bytes), counts);
}

absl::Status TreeBuilder::AddExpression(Expression expression, Counts counts) {
  terms_.push_back({std::move(expression), counts});
  return absl::OkStatus();
}

absl::Status TreeBuilder::AddStar() {
  terms_.push_back({Expression::AnyByte(), kAnyCount, /*star=*/true});
  return absl::OkStatus();
}

Expression TreeBuilder::TakeSequence() && {
  std::vector<Expression> parts;
  parts.reserve(terms_.size());
  for (Term& term : terms_) {
    parts.push_back(Expression::Repeat(std::move(term.body), term.counts, Greed::kLazy));
  }
  return Expression::Sequence(std::move(parts));
}

// The terms at the end that repeat one set, as one. With no such term, it has no copies.
TreeBuilder::Term TreeBuilder::TakeLastRepeats() {
  Term last{.counts = {0, 0}};
  while (!terms_.empty() && !terms_.back().star && terms_.back().body.is_set() &&
         (!last.body.is_set() || last.body.set() == terms_.back().body.set())) {
    last = {std::move(terms_.back().body), last.counts + terms_.back().counts};
    terms_.pop_back();
  }
  return last;
}

PatternTree TreeBuilder::Finish() && {
  if (letters_.minus()) {
    std::ranges::reverse(terms_);
    for (Term& term : terms_) term.body = Reversed(term.body);
  }
  const bool has_edges = options_.whole_words || options_.whole_records;
  if (!has_edges) {
    while (!terms_.empty() && terms_.back().star) terms_.pop_back();
    terms_.erase(terms_.begin(), std::ranges::find(terms_, false, &Term::star));
  }
  // Among alternatives of different lengths, the first that fits need not lead to the earliest end.
  const bool ends_earliest =
      options_.syntax == Syntax::kHex && std::ranges::any_of(terms_, [](const Term& term) {
        return term.body.shortest() != term.body.longest();
      });
  Term last = TakeLastRepeats();
  // The one thing that hex can repeat a varying number of times is any byte.
  Expression end = ends_earliest && !last.counts.exact() && !has_edges
                       ? LongestGap(last.counts)
                       : Expression::Repeat(std::move(last.body), last.counts, Greed::kGreedy);
  terms_.push_back({std::move(end)});
  return {.root = std::move(*this).TakeSequence(), .ends_earliest = ends_earliest};
}

}  // namespace mpcmatch
