// The readers of the two pattern languages.
#pragma once

#include <cstdint>
#include <string_view>

#include "common/pattern/builder.h"

namespace mpcmatch {

// A place in a pattern's source. When a reader fails, `offset` is where the fault lies.
struct SourceCursor {
  bool done() const { return offset == source.size(); }
  std::string_view rest() const { return source.substr(offset); }
  bool At(char byte) const { return !done() && source[offset] == byte; }
  bool Take(char byte) { return At(byte) && (++offset, true); }

  // Moves back to `fault`, and returns `message` as an error.
  absl::Status FailAt(size_t fault, std::string_view message);

  // Reads "n" and `close` after an opening bracket, at which the cursor stands.
  absl::StatusOr<uint64_t> TakeCount(char close);

  std::string_view source;
  size_t offset = 0;
};

// The value of a hexadecimal digit, or -1.
int HexDigit(char digit);

absl::Status ReadWildcardSyntax(SourceCursor& cursor, bool iupac, PatternBuilder& builder);
absl::Status ReadHexSyntax(SourceCursor& cursor, PatternBuilder& builder);

}  // namespace mpcmatch
