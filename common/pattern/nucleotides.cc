#include "common/pattern/nucleotides.h"

#include <string_view>

#include <absl/strings/ascii.h>

namespace mpcmatch {
namespace {

constexpr std::string_view kCodeByBases = "-ACMGRSVTWYHKDBN";

}  // namespace

uint8_t BasesOf(uint8_t code) {
  const char upper = absl::ascii_toupper(code);
  const size_t bases = kCodeByBases.find(upper == 'U' ? 'T' : upper);
  return bases == std::string_view::npos ? 0 : bases;
}

uint8_t Complement(uint8_t code) {
  const uint8_t bases = BasesOf(code);
  if (bases == 0) return code;
  const int mirrored = (bases & 1) << 3 | (bases & 2) << 1 | (bases & 4) >> 1 | (bases & 8) >> 3;
  const char upper = kCodeByBases[mirrored];
  return absl::ascii_islower(code) ? absl::ascii_tolower(upper) : upper;
}

}  // namespace mpcmatch
