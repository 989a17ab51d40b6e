#include "common/kernels/packed/code_sets.h"

#include "common/pattern/character_set.h"

namespace mpcmatch {

SymbolCodes SymbolCodes::Of(const Alphabet& alphabet, Symbol symbol) {
  const ByteSet accepted = alphabet.AcceptedBy(symbol);
  const auto codes_among = [&accepted](const Bases& bases, uint8_t case_bit) {
    CodeSet codes = 0;
    for (const uint8_t base : bases) codes |= accepted[base | case_bit] ? 1 << CodeOf(base) : 0;
    return codes;
  };
  SymbolCodes codes{.capitals = codes_among(kDnaBases, 0),
                    .small = codes_among(kDnaBases, kSmallLetterBit)};
  codes.any = codes.capitals | codes.small | codes_among(kRnaBases, 0) |
              codes_among(kRnaBases, kSmallLetterBit);
  ForEachByte(accepted, [&codes](uint8_t byte) {
    codes.strays[byte] = (codes.any >> CodeOf(byte) & 1) == 0;
  });
  return codes;
}

}  // namespace mpcmatch
