// The readers of the pattern languages.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "common/pattern/letters.h"
#include "common/pattern/term_sink.h"

namespace mpcmatch {

// A place in a pattern's source. When a reader fails, `offset` is where the fault lies.
struct SourceCursor {
  bool done() const { return offset == source.size(); }
  std::string_view rest() const { return source.substr(offset); }
  bool At(char byte) const { return !done() && source[offset] == byte; }
  bool Take(char byte) { return At(byte) && (++offset, true); }
  bool Take(std::string_view word) {
    return rest().starts_with(word) && (offset += word.size(), true);
  }
  void SkipSpaces();

  // Moves back to `fault`, and returns `message` as an error.
  absl::Status FailAt(size_t fault, std::string_view message);

  // Reads decimal digits, if there are any. A number past kMaxPatternSize gives one more than that.
  std::optional<uint32_t> TakeNumber();

  // Reads {n}, {n,} or {n,m}, if the cursor stands at one.
  std::optional<Counts> TakeBracedCounts();

  // Fails unless the `counts` that were read from `start` on rise and are within the limit.
  absl::Status CheckCounts(Counts counts, size_t start);

  // Reads a class such as `[:digit:]` or `[:^digit:]`, if the cursor stands at one.
  struct NamedClass {
    ByteSet bytes;
    bool negated = false;
  };
  absl::StatusOr<std::optional<NamedClass>> TakePosixClass();

  // Fails if a group that opens at the cursor would be nested more deeply than allowed.
  absl::Status CheckNesting(int depth);

  std::string_view source;
  size_t offset = 0;
};

// The value of a hexadecimal digit, or -1.
int HexDigit(char digit);

absl::Status ReadWildcardSyntax(SourceCursor& cursor, const Letters& letters, TermSink& sink);
absl::Status ReadHexSyntax(SourceCursor& cursor, const Letters& letters, TermSink& sink);
absl::Status ReadPrositeSyntax(SourceCursor& cursor, const Letters& letters, TermSink& sink);
absl::StatusOr<Expression> ReadRegexSyntax(SourceCursor& cursor, const Letters& letters,
                                           Content content);

}  // namespace mpcmatch
