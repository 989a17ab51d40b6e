#include "common/advice/adviser.h"

#include <algorithm>
#include <utility>

#include <absl/strings/ascii.h>

#include "common/advice/spelling.h"
#include "common/api/formats.h"
#include "common/base/strings.h"
#include "common/base/utf8.h"
#include "common/pattern/nucleotides.h"

namespace mpcmatch {
namespace {

// A person reads no more, and the first cause often brings the others about.
constexpr size_t kMostLinesOfAdvice = 3;
// A list that was written in another way shows it early.
constexpr size_t kMostPatternsSurveyed = 10'000;
// A longer pattern has been cut from a sequence, so its ambiguity codes are meant as they stand.
constexpr size_t kLongestPrimer = 1000;

bool IsBase(char letter) {
  return std::string_view("ACGTU").find(letter) != std::string_view::npos;
}

}  // namespace

bool LooksLikeSequence(std::string_view pattern, Syntax syntax) {
  if (syntax == Syntax::kHex || syntax == Syntax::kProsite) return syntax == Syntax::kProsite;
  std::string plain = PlainBytesOf(pattern.substr(0, kLongestPrimer), syntax);
  const bool capitals =
      std::ranges::none_of(pattern.substr(0, kLongestPrimer), absl::ascii_islower);
  // The keywords of GenBank are shorter than this.
  if (capitals && plain.size() >= 12 && std::ranges::all_of(plain, absl::ascii_isalpha))
    return true;
  std::erase(plain, ' ');
  if (plain.size() < 3 || !std::ranges::all_of(plain, BasesOf)) return false;
  // Short words such as DNA, CDS and mRNA are made of codes too.
  const size_t bases = std::ranges::count_if(plain, IsBase);
  return bases == plain.size() ||
         (plain.size() >= 5 && (capitals || bases * 3 >= plain.size() * 2));
}

Adviser::Adviser(const v1::SearchRequest& request, std::span<const std::string_view> patterns)
    : request_(request),
      patterns_(patterns),
      all_ascii_(std::ranges::all_of(patterns, IsAsciiOnly)) {
  if (request.syntax() == v1::SYNTAX_HEX) return;
  for (const std::string_view pattern :
       patterns.first(std::min(patterns.size(), kMostPatternsSurveyed))) {
    Survey(pattern);
  }
}

void Adviser::Survey(std::string_view pattern) {
  const auto syntax = static_cast<Syntax>(request_.syntax());
  const std::string plain = PlainBytesOf(pattern.substr(0, kLongestPrimer), syntax);
  for (const uint8_t byte : plain) letters_.seen.set(byte);
  letters_.any_sequence = letters_.any_sequence || LooksLikeSequence(pattern, syntax);
  if (syntax == Syntax::kProsite) return;
  if (!prosite_ && plain.find('-') != std::string::npos) prosite_ = WarnOfProsite(pattern);

  // A pattern of N alone looks for gaps.
  const auto is_ambiguous = [](char letter) { return !IsBase(letter) && BasesOf(letter) != 0; };
  const auto fits_nucleotides = [](char byte) {
    return !absl::ascii_isalpha(byte) || BasesOf(byte) != 0;
  };
  if (!letters_.ambiguous && std::ranges::all_of(plain, fits_nucleotides) &&
      pattern.size() <= kLongestPrimer && plain.find_first_not_of('N') != std::string::npos &&
      std::ranges::any_of(plain, is_ambiguous)) {
    letters_.ambiguous = pattern;
  }
}

bool Adviser::NeedsSample(v1::Format format) const {
  return IsOfSequences(format) || (format == v1::FORMAT_LINES && letters_.any_sequence);
}

Adviser::Lines Adviser::OnPatterns() {
  const size_t count = request_.syntax() == v1::SYNTAX_WILDCARD
                           ? std::min(patterns_.size(), kMostPatternsSurveyed)
                           : 0;
  for (const std::string_view pattern : patterns_.first(count)) {
    const std::optional<std::string> warning = WarnOfSpelling(pattern);
    if (!warning) continue;
    Say(Topic::kSpelling,
        patterns_.size() == 1 ? *warning : Cat("pattern ", Quote(pattern), ": ", *warning));
    break;
  }
  return std::exchange(new_lines_, {});
}

Adviser::Lines Adviser::OnText(const Text& text) {
  if (request_.syntax() == v1::SYNTAX_HEX && text.format == v1::FORMAT_LINES) {
    Say(Topic::kHex,
        "a text is read as lines, so a signature cannot hold a line end, and offsets count from "
        "the start of a line; to search byte for byte, use --format raw");
  }
  if (IsOfSequences(text.format) && request_.syntax() != v1::SYNTAX_HEX) {
    OnSequences(TextKind(text.sample), text.sample);
  } else if (NeedsSample(text.format) && TextKind(text.sample).wrapped_bases) {
    Say(Topic::kNoHeader,
        "the text is lines of bases with no FASTA header, so no match crosses a line end; if they "
        "are one sequence, put a line such as \">name\" above them");
  }
  if (text.format == v1::FORMAT_LINES && !all_ascii_ &&
      request_.mismatches() + request_.edits() > 0) {
    Say(Topic::kByteDistance,
        "distances count bytes, and a character beyond ASCII has several, so one wrong character "
        "may count as two or more; allow for that with --edits");
  }
  if (NeedsUtf8Check(text.format)) {
    text_is_utf8_ = text_is_utf8_.value_or(true) && text.valid_utf8;
    if (!text.valid_utf8) {
      Say(Topic::kEncoding,
          "the pattern is not ASCII and the text is not valid UTF-8, so matches may be missed; "
          "name the text's code page with --encoding, as in --encoding latin1");
    }
  }
  return std::exchange(new_lines_, {});
}

void Adviser::OnSequences(const TextKind& kind, const Histogram& sample) {
  if (!kind.nucleotides && !kind.protein) return;
  const bool both_strands = request_.strand() != v1::STRAND_PLUS;
  if (prosite_) return Say(Topic::kStrayByte, *prosite_);
  OnStrayBytes(sample);
  if (kind.protein && (request_.iupac() || both_strands)) {
    Say(Topic::kProtein, Cat("the text is protein, and ", request_.iupac() ? "--iupac" : "--strand",
                             " is for nucleotides; drop it"));
  }
  if (kind.nucleotides && !request_.iupac() && letters_.ambiguous) {
    Say(Topic::kCodes,
        Cat("the ambiguity codes in ", Quote(*letters_.ambiguous),
            " match only themselves; for the bases that they stand for, use --iupac"));
  }
  const bool misses_rna = kind.rna && letters_.seen['T'];
  if (!request_.iupac() && !both_strands && (misses_rna || (kind.dna && letters_.seen['U']))) {
    Say(Topic::kUracil, Cat(misses_rna ? "the text is RNA and the pattern has T"
                                       : "the text is DNA and the pattern has U",
                            "; to take T and U as the same, use --iupac"));
  }
  if (kind.gapped && !letters_.seen['-'] && !letters_.seen['.'] && !letters_.seen['~']) {
    Say(Topic::kGaps,
        "the text has gaps, as an alignment does, and no match crosses one; remove them first, as "
        "with seqkit seq -g");
  }
}

void Adviser::OnStrayBytes(const Histogram& sample) {
  for (int byte = 0; byte < 256; ++byte) {
    // A star is a stop in a protein.
    if (!letters_.seen[byte] || absl::ascii_isalpha(byte) || byte == '*' || sample[byte] > 0)
      continue;
    const std::string shown = byte == ' '    ? "a space"
                              : byte >= 0x80 ? "a character that is not ASCII"
                                             : Quote(std::string(1, static_cast<char>(byte)));
    return Say(Topic::kStrayByte, Cat("the pattern has ", shown,
                                      ", which no sequence holds; give only the letters, and each "
                                      "of several patterns with -e"));
  }
}

Adviser::Lines Adviser::OnUnfoldedLetters() {
  Say(Topic::kCase,
      Cat("letters beyond ASCII match only in the case in which they are written; to find the "
          "others, ",
          request_.has_mismatches() || request_.has_edits() || request_.circular()
              ? "give each spelling with -e"
              : "keep the pattern below 1 MiB and use --algorithm auto"));
  return std::exchange(new_lines_, {});
}

Adviser::Lines Adviser::OnEndOfText() {
  if (text_is_utf8_.value_or(false) && !std::ranges::all_of(patterns_, IsValidUtf8)) {
    Say(Topic::kEncoding,
        "the text is UTF-8 and the pattern is not, so matches may be missed; write the pattern in "
        "UTF-8");
  }
  return std::exchange(new_lines_, {});
}

void Adviser::Say(Topic topic, std::string message) {
  if (said_.size() < kMostLinesOfAdvice && said_.insert(topic).second)
    new_lines_.push_back(std::move(message));
}

}  // namespace mpcmatch
