#include "common/text/detect.h"

#include <algorithm>

#include <absl/strings/ascii.h>

#include "common/text/compression.h"
#include "common/text/encoding.h"
#include "common/text/scan.h"
#include "common/text/signatures.h"
#include "common/text/stray_nuls.h"

namespace mpcmatch {
namespace {

// "61 ACGT 120" without its numbers. Those beside a short word are more likely a part of a text.
std::string_view WithoutPositions(std::string_view line) {
  constexpr std::string_view kDigits = "0123456789";
  std::string_view rest = line;
  const size_t begin = rest.find_first_not_of(kDigits);
  if (begin == std::string_view::npos) return line;
  if (IsSpace(rest[begin])) rest.remove_prefix(begin);
  const size_t last = rest.find_last_not_of(kDigits);
  if (IsSpace(rest[last])) rest = rest.substr(0, last);
  rest = TakeFilledLine(rest);
  return rest.size() >= 10 || rest.find_first_not_of("ACGTUNacgtun ") == std::string_view::npos
             ? rest
             : line;
}

// The bytes of the lines that would be sequence, by kind.
struct ResidueCensus {
  // More would cost time, and change no verdict.
  static constexpr size_t kEnough = 4096;

  void Add(std::string_view line) {
    for (const char byte : line.substr(0, kEnough)) {
      if (IsSpace(byte)) {
        ++spaces;
        continue;
      }
      const char upper = absl::ascii_toupper(byte);
      ++all;
      bases += upper == 'A' || upper == 'C' || upper == 'G' || upper == 'T' || upper == 'U' ||
               upper == 'N';
      lower_case += upper != byte;
      // Stops, gaps and unknown residues.
      foreign += !absl::ascii_isalpha(byte) && byte != '*' && byte != '-' && byte != '.' &&
                 byte != '?' && byte != '~';
    }
  }

  bool IsNucleotides() const { return all > 0 && bases * 10 >= all * 8; }
  // Prose has punctuation, or spaces between words in lower case.
  bool IsResidues() const { return foreign * 50 <= all && (spaces == 0 || lower_case == 0); }

  size_t all = 0;
  size_t bases = 0;
  size_t lower_case = 0;
  size_t foreign = 0;
  size_t spaces = 0;
};

}  // namespace

bool LooksLikeFasta(std::string_view head, bool whole) {
  // Below a title, only a fair stretch of nucleotides, or of nothing but capitals, is convincing.
  constexpr size_t kMaxTitleLines = 3;
  constexpr size_t kBasesBelowTitle = 30;

  size_t title_lines = 0;
  std::string_view header = TakeFilledLine(head);
  for (; !header.starts_with('>'); header = TakeFilledLine(head)) {
    if (header.empty() || (!header.starts_with(';') && ++title_lines > kMaxTitleLines)) {
      return false;
    }
  }
  ResidueCensus census;
  while (!head.empty() && census.all < ResidueCensus::kEnough) {
    const std::string_view line = TakeFilledLine(head);
    if (!line.starts_with('>')) census.Add(WithoutPositions(line.substr(0, line.find(';'))));
  }
  if (title_lines > 0) {
    const bool protein =
        census.IsResidues() && census.lower_case == 0 && census.spaces * 10 <= census.all;
    return (census.IsNucleotides() || protein) && census.all >= kBasesBelowTitle;
  }
  const bool like_quotation = header.starts_with("> ") || header.starts_with(">>");
  if (census.all == 0) return !whole && !like_quotation;
  return census.IsNucleotides() ||
         (census.IsResidues() && (!like_quotation || census.lower_case == 0));
}

bool LooksLikeFastq(std::string_view head, bool whole) {
  const std::string_view header = TakeFilledLine(head);
  if (!header.starts_with('@')) return false;
  ResidueCensus census;
  size_t lines = 0;
  std::string_view line = TakeFilledLine(head);
  for (; !line.empty() && !line.starts_with('+'); line = TakeFilledLine(head), ++lines) {
    census.Add(line);
  }
  if (line.empty()) return !whole && census.IsNucleotides();  // A read can outlast the head.
  if (census.IsNucleotides()) return true;
  const bool proper_separator = line == "+" || line.substr(1) == header.substr(1);
  return proper_separator && census.spaces == 0 && (lines <= 1 || census.IsResidues());
}

std::optional<TextFormat> FormatByExtension(std::string_view path) {
  constexpr size_t kLongestEnding = std::string_view(".fasta.bgzf").size();
  path.remove_prefix(path.size() - std::min(path.size(), kLongestEnding));
  if (path.find_first_of("fF") == std::string_view::npos) return std::nullopt;
  const std::string lower = absl::AsciiStrToLower({path.data(), path.size()});
  const std::string_view plain = WithoutCompressionSuffix(lower);
  const std::string_view extension = plain.substr(std::min(plain.size(), plain.rfind('.')));
  for (const std::string_view known :
       {".fa", ".fasta", ".fas", ".fna", ".faa", ".ffn", ".frn", ".fsa", ".mfa"}) {
    if (extension == known) return TextFormat::kFasta;
  }
  if (extension == ".fq" || extension == ".fastq") return TextFormat::kFastq;
  return std::nullopt;
}

std::optional<TextFormat> DetectFormat(std::unique_ptr<Source>& source, const FormatHints& hints) {
  const bool compressed = IsCompressed(*source);
  const std::string_view bytes = source->PeekHead();
  if (compressed) return TextFormat::kRaw;
  if (const auto format = BinarySequenceFormatOf(bytes))
    return hints.binary_pattern ? TextFormat::kRaw : format;

  std::string storage;
  const std::string_view head = DecodeHead(bytes, hints.encoding, storage);
  if (head.empty()) return std::nullopt;
  if (const auto format = hints.wants_sequences ? AnnotatedSequenceFormatOf(head) : std::nullopt)
    return format;
  if (const auto format = FormatByExtension(source->name())) return format;
  const bool marked_unicode = head.data() == storage.data() && HasByteOrderMark(bytes);
  const bool whole = source->HeadIsAll();
  if (!marked_unicode && head.find('\0') != std::string_view::npos) {
    if (hints.binary_pattern || hints.pattern_has_nul || ArchiveKindOf(bytes) ||
        ContainerOf(source->name(), bytes)) {
      return TextFormat::kRaw;
    }
    const bool converted = head.data() == storage.data();
    const bool fasta = LooksLikeFasta(head.substr(0, head.find('\0')), whole);
    if (!(converted && hints.encoding.empty()) && !IsTextWithStrayNuls(source))
      return TextFormat::kRaw;
    return fasta ? TextFormat::kFasta : TextFormat::kLines;
  }
  if (LooksLikeFastq(head, whole)) return TextFormat::kFastq;
  return LooksLikeFasta(head, whole) ? TextFormat::kFasta : TextFormat::kLines;
}

bool IsPlainLines(std::string_view name, std::string_view head, bool format_is_given) {
  if (head.find('\n') == std::string_view::npos || MayBeCompressed(head) ||
      HasByteOrderMark(head) || MayBeContainer(name, head) ||
      head.find('\0') != std::string_view::npos) {
    return false;
  }
  const bool whole = head.size() < kHeadSize;
  return format_is_given ||
         !(FormatByExtension(name) || LooksLikeFastq(head, whole) || LooksLikeFasta(head, whole));
}

}  // namespace mpcmatch
