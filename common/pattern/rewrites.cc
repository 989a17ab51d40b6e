#include "common/pattern/rewrites.h"

#include <algorithm>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "common/base/utf8.h"

namespace mpcmatch {
namespace {

constexpr CodeRange kSurrogates = {0xD800, 0xDFFF};
constexpr char32_t kLastOfOneUnit = 0xFFFF;

template <typename Rewrite>
std::vector<Expression> RewrittenParts(const Expression& node, Rewrite rewrite) {
  std::vector<Expression> parts;
  parts.reserve(node.parts().size());
  for (const Expression& part : node.parts()) parts.push_back(rewrite(part));
  return parts;
}

std::string EncodeUtf16(char32_t code_point) {
  const auto unit = [](char32_t value) {
    return std::string{static_cast<char>(value), static_cast<char>(value >> 8)};
  };
  if (code_point <= kLastOfOneUnit) return unit(code_point);
  code_point -= kLastOfOneUnit + 1;
  return unit(0xD800 + (code_point >> 10)) + unit(0xDC00 + (code_point & 0x3FF));
}

// A way to write the code points of `range`. Its bytes share out the bits of a code point's
// distance from `origin`, which are divided at `cuts`.
struct Form {
  CodeRange range;
  std::vector<int> cuts;
  char32_t origin = 0;
};

using Encoder = std::string (*)(char32_t);

// Adds rows of byte ranges that together spell `range`, which counts from the origin. A range is
// one such row if, below any cut, it either runs through all values or does not change above.
void SpellRange(CodeRange range, const Form& form, Encoder encode, std::vector<Expression>& rows) {
  const auto split_after = [&](char32_t middle) {
    SpellRange({range.first, middle}, form, encode, rows);
    SpellRange({middle + 1, range.last}, form, encode, rows);
  };
  for (const int cut : form.cuts) {
    const char32_t below = (char32_t{1} << cut) - 1;
    if (range.first >> cut == range.last >> cut) break;
    if ((range.first & below) != 0) return split_after(range.first | below);
    if ((range.last & below) != below) return split_after((range.last & ~below) - 1);
  }
  const std::string low = encode(form.origin + range.first);
  const std::string high = encode(form.origin + range.last);
  std::vector<Expression> row;
  for (size_t i = 0; i < low.size(); ++i)
    row.push_back(Expression::Bytes(ByteRange(low[i], high[i])));
  rows.push_back(Expression::Sequence(std::move(row)));
}

// Merges the last two rows if they differ in one place only, as the two cases of a letter often do.
void MergeLastRows(std::vector<Expression>& rows) {
  if (rows.size() < 2) return;
  const std::span<const Expression> one = rows.end()[-2].parts();
  const std::span<const Expression> other = rows.back().parts();
  if (one.size() != other.size()) return;
  std::vector<Expression> merged;
  int differences = 0;
  for (size_t i = 0; i < one.size(); ++i) {
    if (one[i].set() != other[i].set()) ++differences;
    merged.push_back(Expression::Bytes(one[i].set().bytes | other[i].set().bytes));
  }
  if (differences != 1) return;
  rows.pop_back();
  rows.back() = Expression::Sequence(std::move(merged));
}

std::vector<Expression> SpellCodePoints(const CharacterSet& set, std::span<const Form> forms,
                                        Encoder encode) {
  std::vector<Expression> rows;
  for (const Form& form : forms) {
    for (const auto [first, last] : set.code_points) {
      const CodeRange part = {std::max(first, form.range.first), std::min(last, form.range.last)};
      if (part.first > part.last) continue;
      SpellRange({part.first - form.origin, part.last - form.origin}, form, encode, rows);
      MergeLastRows(rows);
    }
  }
  return rows;
}

}  // namespace

Expression Reversed(const Expression& expression) {
  if (expression.kind() == Expression::Kind::kAssertion) {
    return Expression::Assert(expression.assertion().Mirrored());
  }
  std::vector<Expression> parts = RewrittenParts(expression, Reversed);
  if (expression.kind() == Expression::Kind::kSequence) std::ranges::reverse(parts);
  return expression.WithParts(std::move(parts));
}

Expression SpelledInUtf8(const Expression& expression) {
  const CharacterSet& set = expression.set();
  if (set.code_points.empty())
    return expression.WithParts(RewrittenParts(expression, SpelledInUtf8));
  static const Form kForms[] = {{{kFirstNonAscii, 0x7FF}, {6}},
                                {{0x800, kSurrogates.first - 1}, {6, 12}},
                                {{kSurrogates.last + 1, kLastOfOneUnit}, {6, 12}},
                                {{kLastOfOneUnit + 1, kLastCodePoint}, {6, 12, 18}}};
  std::vector<Expression> rows = SpellCodePoints(set, kForms, EncodeUtf8);
  if (set.bytes.any()) rows.push_back(Expression::Bytes(set.bytes));
  return Expression::Choice(std::move(rows));
}

Expression SpelledInUtf16(const Expression& expression) {
  if (expression.kind() == Expression::Kind::kRepeat && expression.body().set().bytes.all()) {
    const Counts counts = expression.counts();
    return Expression::Repeat(Expression::AnyByte(), counts + counts, expression.greed());
  }
  if (expression.kind() == Expression::Kind::kAssertion)
    return Expression::Assert(expression.assertion().Widened());
  if (!expression.is_set()) return expression.WithParts(RewrittenParts(expression, SpelledInUtf16));
  const CharacterSet& set = expression.set();
  if (set.bytes.all()) return Expression::Repeat(Expression::AnyByte(), {2, 2}, Greed::kGreedy);
  static const Form kForms[] = {
      {{kFirstNonAscii, kSurrogates.first - 1}, {8}},
      {{kSurrogates.last + 1, kLastOfOneUnit}, {8}},
      {{kLastOfOneUnit + 1, kLastCodePoint}, {8, 10, 18}, kLastOfOneUnit + 1}};
  const bool takes_others = (set.bytes >> kFirstNonAscii).count() == kFirstNonAscii;
  const ByteSet zero = ByteSet().set(0);
  std::vector<Expression> rows;
  if (takes_others) {
    rows.push_back(Expression::Sequence({Expression::AnyByte(), Expression::Bytes(~zero)}));
  } else {
    rows = SpellCodePoints(set, kForms, EncodeUtf16);
  }
  if (set.bytes.any()) {
    rows.push_back(Expression::Sequence({Expression::Bytes(set.bytes), Expression::Bytes(zero)}));
  }
  return Expression::Choice(std::move(rows));
}

}  // namespace mpcmatch
