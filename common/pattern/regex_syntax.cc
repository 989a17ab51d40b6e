// Regular expressions in the syntax of RE2, by recursive descent:
//
//   choice   = sequence ('|' sequence)*
//   sequence = (atom repeat?)*
//   atom     = '(' choice ')' | assertion | one character (regex_sets.h)

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include <absl/strings/ascii.h>

#include "common/pattern/regex_sets.h"
#include "common/pattern/syntax.h"

namespace mpcmatch {
namespace {

// One \p{L} has about 650. This bounds the memory of a tree as the limit on its source does.
constexpr uint64_t kMostCodeRanges = 4'000'000;

// What (?imsU) sets, up to the end of the group that it stands in.
struct RegexFlags {
  bool ignore_case = false;
  bool multiline = false;
  bool dot_takes_all = false;
  bool lazy = false;
};

// Reads *, +, ?, {n}, {n,} or {n,m}. A brace that begins none of these is an ordinary character.
std::optional<Counts> TakeRepeat(SourceCursor& cursor) {
  if (cursor.Take('*')) return kAnyCount;
  if (cursor.Take('+')) return Counts{1, Counts::kUnbounded};
  if (cursor.Take('?')) return Counts{0, 1};
  return cursor.TakeBracedCounts();
}

// RE2 takes `{,3}` for four characters, and Python and grep for a repeat.
bool IsRepeatWithoutMinimum(SourceCursor cursor) {
  return cursor.Take("{,") && cursor.TakeNumber() && cursor.Take('}');
}

class RegexReader {
 public:
  RegexReader(SourceCursor& cursor, const Letters& letters, Content content)
      : cursor_(cursor), letters_(letters), content_(content), flags_{letters.ignores_case()} {}

  absl::StatusOr<Expression> Read() {
    MPC_ASSIGN_OR_RETURN(Expression expression, ReadChoice(0));
    if (cursor_.done()) return expression;
    return cursor_.FailAt(cursor_.offset, R"x(')' closes no group; write "\)" for the character)x");
  }

 private:
  RegexSetReader Sets() const { return {cursor_, letters_.WithCase(flags_.ignore_case), content_}; }

  absl::StatusOr<Expression> ReadChoice(int depth) {
    std::vector<Expression> alternatives;
    do {
      std::vector<Expression> parts;
      while (!cursor_.done() && !cursor_.At('|') && !cursor_.At(')')) {
        MPC_RETURN_IF_ERROR(ReadTerm(depth, parts));
      }
      alternatives.push_back(Expression::Sequence(std::move(parts)));
    } while (cursor_.Take('|'));
    return Expression::Choice(std::move(alternatives));
  }

  // Adds an atom with its repeat to `parts`. Flags add nothing, and a quotation may add many.
  absl::Status ReadTerm(int depth, std::vector<Expression>& parts) {
    const size_t before = parts.size();
    if (SourceCursor ahead = cursor_; TakeRepeat(ahead)) {
      const std::string sign(1, cursor_.rest().front());
      return cursor_.FailAt(cursor_.offset,
                            Cat("'", sign, "' has nothing to repeat; put a character or a group ",
                                "before it, or write \"\\", sign, "\" for the character itself"));
    }
    if (cursor_.At('(')) {
      MPC_RETURN_IF_ERROR(ReadGroup(depth, parts));
    } else if (cursor_.Take("\\Q")) {
      while (!cursor_.done() && !cursor_.Take("\\E"))
        MPC_RETURN_IF_ERROR(AddSet(Sets().ReadLiteral(), parts));
    } else if (const std::optional<Assertion> assertion = TakeAssertion()) {
      parts.push_back(Expression::Assert(*assertion));
    } else {
      MPC_RETURN_IF_ERROR(AddSet(ReadSet(), parts));
    }
    return parts.size() == before ? absl::OkStatus() : ReadRepeatOf(parts.back());
  }

  absl::Status ReadRepeatOf(Expression& atom) {
    const size_t start = cursor_.offset;
    if (IsRepeatWithoutMinimum(cursor_)) {
      return cursor_.FailAt(start, R"(write {0,n} for a repeat, or "\{" for the brace itself)");
    }
    const std::optional<Counts> counts = TakeRepeat(cursor_);
    if (!counts) return absl::OkStatus();
    MPC_RETURN_IF_ERROR(cursor_.CheckCounts(*counts, start));
    const Greed greed = cursor_.Take('?') != flags_.lazy ? Greed::kLazy : Greed::kGreedy;
    if (SourceCursor ahead = cursor_; TakeRepeat(ahead)) {
      return cursor_.FailAt(
          cursor_.offset, cursor_.At('+') ? "possessive repeats are not supported; drop the '+'"
                                          : "a repeat follows a repeat; put the first in a group");
    }
    atom = Expression::Repeat(std::move(atom), *counts, greed);
    return absl::OkStatus();
  }

  std::optional<Assertion> TakeAssertion() {
    if (cursor_.Take('^')) return flags_.multiline ? kLineStart : kRecordStart;
    if (cursor_.Take('$')) return flags_.multiline ? kLineEnd : kRecordEnd;
    if (cursor_.Take("\\A")) return kRecordStart;
    if (cursor_.Take("\\z")) return kRecordEnd;
    if (cursor_.Take("\\b")) return kWordBoundary;
    if (cursor_.Take("\\B")) return kNoWordBoundary;
    return std::nullopt;
  }

  absl::StatusOr<CharacterSet> ReadSet() {
    if (cursor_.Take('.')) return Sets().Dot(flags_.dot_takes_all);
    if (content_ != Content::kLines && cursor_.Take("\\C")) return Sets().Dot(/*all=*/true);
    if (cursor_.At('[')) return Sets().ReadClass();
    return cursor_.At('\\') ? Sets().ReadEscape() : Sets().ReadLiteral();
  }

  absl::Status AddSet(absl::StatusOr<CharacterSet> set, std::vector<Expression>& parts) {
    MPC_RETURN_IF_ERROR(set.status());
    code_ranges_ += set->code_points.size();
    if (code_ranges_ > kMostCodeRanges) {
      return cursor_.FailAt(cursor_.offset, Cat("past the limit of ", kMostCodeRanges,
                                                " ranges of characters in one pattern"));
    }
    parts.push_back(Expression::Set(*std::move(set)));
    return absl::OkStatus();
  }

  absl::Status ReadGroup(int depth, std::vector<Expression>& parts) {
    MPC_RETURN_IF_ERROR(cursor_.CheckNesting(depth));
    const size_t open = cursor_.offset++;
    const RegexFlags outer = flags_;
    if (cursor_.Take('?')) {
      MPC_RETURN_IF_ERROR(ReadGroupKind(open));
      if (cursor_.source[cursor_.offset - 1] == ')') return absl::OkStatus();
    }
    MPC_ASSIGN_OR_RETURN(Expression group, ReadChoice(depth + 1));
    if (!cursor_.Take(')')) {
      return cursor_.FailAt(open, R"x(unclosed group; add ')', or write "\(" for the character)x");
    }
    flags_ = outer;
    parts.push_back(std::move(group));
    return absl::OkStatus();
  }

  // Reads what follows "(?": a name, or flags up to a colon or the closing parenthesis.
  absl::Status ReadGroupKind(size_t open) {
    if (cursor_.Take('=') || cursor_.Take('!') || cursor_.Take("<=") || cursor_.Take("<!")) {
      return cursor_.FailAt(open,
                            R"(look-around (look-ahead and look-behind) is not supported; \b, -w )"
                            "or --not may serve in its place");
    }
    if (cursor_.Take("P=")) {
      return cursor_.FailAt(open, "back-references are not supported; write the group out again");
    }
    if (cursor_.Take("P<") || cursor_.Take('<')) {
      const size_t name = cursor_.offset;
      while (!cursor_.done() && NeighbourFor(cursor_.rest().front()) == Neighbour::kWord)
        ++cursor_.offset;
      if (cursor_.offset > name && cursor_.Take('>')) return absl::OkStatus();
      return cursor_.FailAt(open, "expected a name, as in (?P<year>");
    }
    for (bool value = true; !cursor_.Take(':') && !cursor_.Take(')');) {
      if (bool* const flag = TakeFlag()) {
        *flag = value;
      } else if (value && cursor_.Take('-') && !cursor_.At(':') && !cursor_.At(')')) {
        value = false;
      } else {
        return cursor_.FailAt(open,
                              "unknown kind of group; write (?:, or flags among imsU as in (?i)");
      }
    }
    return absl::OkStatus();
  }

  bool* TakeFlag() {
    if (cursor_.Take('i')) return &flags_.ignore_case;
    if (cursor_.Take('m')) return &flags_.multiline;
    if (cursor_.Take('s')) return &flags_.dot_takes_all;
    return cursor_.Take('U') ? &flags_.lazy : nullptr;
  }

  SourceCursor& cursor_;
  const Letters& letters_;
  const Content content_;
  RegexFlags flags_;
  uint64_t code_ranges_ = 0;
};

}  // namespace

absl::StatusOr<Expression> ReadRegexSyntax(SourceCursor& cursor, const Letters& letters,
                                           Content content) {
  return RegexReader(cursor, letters, content).Read();
}

}  // namespace mpcmatch
