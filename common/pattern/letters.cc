#include "common/pattern/letters.h"

#include <algorithm>
#include <utility>

#include <absl/strings/ascii.h>

#include "common/pattern/nucleotides.h"
#include "common/pattern/unicode.h"

namespace mpcmatch {

Letters::Letters(const PatternOptions& options, bool minus)
    : iupac_(options.iupac),
      ignore_case_(options.ignore_case),
      minus_(minus),
      unicode_(options.content == Content::kLines),
      // On the minus strand, the complement of A is T in DNA and U in RNA.
      joins_t_and_u_(options.iupac || options.strands != Strands::kPlus) {}

Letters Letters::WithCase(bool ignore_case) const {
  Letters letters = *this;
  letters.ignore_case_ = ignore_case;
  return letters;
}

uint8_t Letters::Fold(uint8_t byte) const {
  if (ignore_case_) byte = absl::ascii_toupper(byte);
  if (joins_t_and_u_ && (byte == 'U' || byte == 'u')) byte += 'T' - 'U';
  return byte;
}

ByteSet Letters::Exact(uint8_t byte) const {
  const uint8_t folded = Fold(minus_ ? Complement(byte) : byte);
  ByteSet bytes;
  const auto add = [&](uint8_t each) {
    bytes.set(each);
    if (ignore_case_) bytes.set(static_cast<uint8_t>(absl::ascii_tolower(each)));
  };
  add(folded);
  if (joins_t_and_u_ && (folded == 'T' || folded == 't')) add(folded + ('U' - 'T'));
  return bytes;
}

ByteSet Letters::Exact(const ByteSet& bytes) const {
  const ByteSet letters = ByteRange('A', 'Z') | ByteRange('a', 'z');
  ByteSet all = bytes & ~letters;
  ForEachByte(bytes & letters, [&](uint8_t byte) { all |= Exact(byte); });
  return all;
}

absl::StatusOr<CharacterSet> Letters::Exact(std::vector<CodeRange> ranges) const {
  const auto beyond_ascii = [](CodeRange range) { return range.last >= kFirstNonAscii; };
  if (folds_unicode() && std::ranges::any_of(ranges, beyond_ascii)) {
    MPC_ASSIGN_OR_RETURN(ranges, WithOtherCases(std::move(ranges)));
  }
  CharacterSet set = CharacterSet::OfCodePoints(std::move(ranges));
  set.bytes = Exact(set.bytes);
  return set;
}

ByteSet Letters::Written(uint8_t byte) const {
  if (!iupac_ || BasesOf(byte) == 0) return Exact(byte);
  const uint8_t first = absl::ascii_islower(byte) ? 'a' : 'A';
  ByteSet bytes;
  for (int letter = first; letter < first + 26; ++letter) {
    const uint8_t bases = BasesOf(letter);
    if (bases != 0 && (bases & ~BasesOf(byte)) == 0) bytes |= Exact(static_cast<uint8_t>(letter));
  }
  return bytes;
}

absl::Status Letters::CheckCode(uint8_t byte) const {
  if (!iupac_ || !absl::ascii_isalpha(byte) || BasesOf(byte) != 0) return absl::OkStatus();
  return absl::InvalidArgumentError(Cat("'", std::string(1, byte), "' is not a nucleotide code; ",
                                        "use one of ACGTU RYSWKM BDHV N, or drop --iupac"));
}

std::optional<ByteSet> PosixClass(std::string_view name) {
  using Test = bool (*)(unsigned char);
  static constexpr std::pair<std::string_view, Test> kClasses[] = {
      {"alnum", absl::ascii_isalnum},
      {"alpha", absl::ascii_isalpha},
      {"ascii", absl::ascii_isascii},
      {"blank", absl::ascii_isblank},
      {"cntrl", absl::ascii_iscntrl},
      {"digit", absl::ascii_isdigit},
      {"graph", absl::ascii_isgraph},
      {"lower", absl::ascii_islower},
      {"print", absl::ascii_isprint},
      {"punct", absl::ascii_ispunct},
      {"space", absl::ascii_isspace},
      {"upper", absl::ascii_isupper},
      {"word", [](unsigned char byte) { return absl::ascii_isalnum(byte) || byte == '_'; }},
      {"xdigit", absl::ascii_isxdigit},
  };
  for (const auto& [known, test] : kClasses) {
    if (known != name) continue;
    ByteSet bytes;
    for (char32_t byte = 0; byte < kFirstNonAscii; ++byte) bytes[byte] = test(byte);
    return bytes;
  }
  return std::nullopt;
}

}  // namespace mpcmatch
