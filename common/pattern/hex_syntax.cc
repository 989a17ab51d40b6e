#include <absl/strings/ascii.h>

#include "common/pattern/syntax.h"

namespace mpcmatch {
namespace {

bool IsNibble(char byte) { return byte == '?' || HexDigit(byte) >= 0; }

absl::Status ReadHexByte(SourceCursor& cursor, PatternBuilder& builder) {
  const std::string_view pair = cursor.rest().substr(0, 2);
  if (pair.size() < 2 || !IsNibble(pair[1])) {
    return cursor.FailAt(cursor.offset, "a byte needs two digits, as in 4D, 4? or ??");
  }
  const int high = HexDigit(pair[0]);
  const int low = HexDigit(pair[1]);
  ByteSet bytes;
  for (int h = std::max(high, 0); h <= (high < 0 ? 15 : high); ++h) {
    for (int l = std::max(low, 0); l <= (low < 0 ? 15 : low); ++l) {
      bytes |= builder.ExactBytesOf(h * 16 + l);
    }
  }
  MPC_ASSIGN_OR_RETURN(const Symbol symbol, builder.SymbolFor(pair == "??" ? bytes.set() : bytes));
  MPC_RETURN_IF_ERROR(builder.Add(symbol));
  cursor.offset += 2;
  return absl::OkStatus();
}

absl::Status ReadHexToken(SourceCursor& cursor, PatternBuilder& builder) {
  const char first = cursor.source[cursor.offset];
  if (IsNibble(first)) return ReadHexByte(cursor, builder);
  for (const std::string_view star : {"*", "[-]"}) {
    if (cursor.rest().starts_with(star)) {
      MPC_RETURN_IF_ERROR(builder.AddStar());
      cursor.offset += star.size();
      return absl::OkStatus();
    }
  }
  if (first == '[' || first == '{') {
    MPC_ASSIGN_OR_RETURN(const uint64_t count, cursor.TakeCount(first == '[' ? ']' : '}'));
    return builder.Add(kAnySymbol, count);
  }
  if (first == '~' || first == '(' || first == '|' || first == ')') {
    return cursor.FailAt(cursor.offset,
                         "negation and alternatives are reserved; write ?? in their place, or "
                         "search for each case in turn");
  }
  return cursor.FailAt(cursor.offset, "expected two hex digits, ??, [n], [-] or *");
}

}  // namespace

absl::Status ReadHexSyntax(SourceCursor& cursor, PatternBuilder& builder) {
  while (!cursor.done()) {
    if (absl::ascii_isspace(cursor.source[cursor.offset])) {
      ++cursor.offset;
    } else {
      MPC_RETURN_IF_ERROR(ReadHexToken(cursor, builder));
    }
  }
  return absl::OkStatus();
}

}  // namespace mpcmatch
