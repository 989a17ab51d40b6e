#include "common/pattern/syntax.h"

#include <algorithm>

#include <absl/strings/ascii.h>

namespace mpcmatch {

void SourceCursor::SkipSpaces() {
  while (!done() && absl::ascii_isspace(source[offset])) ++offset;
}

absl::Status SourceCursor::FailAt(size_t fault, std::string_view message) {
  offset = fault;
  return absl::InvalidArgumentError(std::string(message));
}

std::optional<uint32_t> SourceCursor::TakeNumber() {
  const size_t start = offset;
  uint64_t number = 0;
  for (; !done() && absl::ascii_isdigit(source[offset]); ++offset) {
    number = std::min(number * 10 + (source[offset] - '0'), kMaxPatternSize + 1);
  }
  return offset == start ? std::nullopt : std::optional<uint32_t>(number);
}

std::optional<Counts> SourceCursor::TakeBracedCounts() {
  SourceCursor ahead = *this;
  const std::optional<uint32_t> min = ahead.Take('{') ? ahead.TakeNumber() : std::nullopt;
  if (!min) return std::nullopt;
  const uint32_t max = ahead.Take(',') ? ahead.TakeNumber().value_or(Counts::kUnbounded) : *min;
  if (!ahead.Take('}')) return std::nullopt;
  *this = ahead;
  return Counts{*min, max};
}

absl::Status SourceCursor::CheckCounts(Counts counts, size_t start) {
  if (counts.min > kMaxPatternSize || (counts.bounded() && counts.max > kMaxPatternSize)) {
    return FailAt(start, Cat("past the limit of ", FormatSize(kMaxPatternSize), " for a count"));
  }
  if (counts.min > counts.max) return FailAt(start, "the counts run backwards; swap them");
  return absl::OkStatus();
}

absl::StatusOr<std::optional<SourceCursor::NamedClass>> SourceCursor::TakePosixClass() {
  SourceCursor ahead = *this;
  if (!ahead.Take("[:")) return std::nullopt;
  const bool negated = ahead.Take('^');
  const std::string_view name(ahead.rest().begin(),
                              std::ranges::find_if_not(ahead.rest(), absl::ascii_isalpha));
  ahead.offset += name.size();
  if (name.empty() || !ahead.Take(":]")) return std::nullopt;
  const std::optional<ByteSet> bytes = PosixClass(name);
  if (!bytes) {
    return FailAt(offset, Cat("there is no class ", Quote(name),
                              "; use alpha, digit, alnum, upper, lower, space, blank, punct, "
                              "xdigit, print, graph, cntrl, word or ascii"));
  }
  *this = ahead;
  return NamedClass{*bytes, negated};
}

absl::Status SourceCursor::CheckNesting(int depth) {
  if (depth < kMaxNesting) return absl::OkStatus();
  return FailAt(offset, Cat("past the limit of ", kMaxNesting, " groups inside one another"));
}

int HexDigit(char digit) {
  if (absl::ascii_isdigit(digit)) return digit - '0';
  return absl::ascii_isxdigit(digit) ? absl::ascii_tolower(digit) - 'a' + 10 : -1;
}

}  // namespace mpcmatch
