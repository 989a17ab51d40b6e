#include "common/pattern/syntax.h"

#include <algorithm>

#include <absl/strings/ascii.h>

namespace mpcmatch {

absl::Status SourceCursor::FailAt(size_t fault, std::string_view message) {
  offset = fault;
  return absl::InvalidArgumentError(std::string(message));
}

absl::StatusOr<uint64_t> SourceCursor::TakeCount(char close) {
  const size_t open = offset++;
  const std::string example = Cat(source.substr(open, 1), "4", std::string(1, close));
  uint64_t count = 0;
  for (; !done() && absl::ascii_isdigit(source[offset]); ++offset) {
    count = std::min(count * 10 + (source[offset] - '0'), kMaxPatternSize + 1);
  }
  if (At(',') || At('-')) {
    return FailAt(open, Cat("a range of counts is reserved; give one count, as in ", example,
                            ", or write '*' for a gap of any length"));
  }
  if (offset == open + 1 || !Take(close)) {
    return FailAt(open, Cat("expected a count, as in ", example));
  }
  if (count == 0) return FailAt(open, "a count must be at least 1; leave the element out instead");
  return count;
}

int HexDigit(char digit) {
  if (absl::ascii_isdigit(digit)) return digit - '0';
  return absl::ascii_isxdigit(digit) ? absl::ascii_tolower(digit) - 'a' + 10 : -1;
}

}  // namespace mpcmatch
