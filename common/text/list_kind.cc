#include "common/text/list_kind.h"

#include <algorithm>

#include <absl/strings/ascii.h>

#include "common/text/blanks.h"
#include "common/text/detect.h"
#include "common/text/table.h"
#include "common/text/table_layout.h"
#include "common/text/text_lines.h"

namespace mpcmatch {
namespace {

// The bytes of some text that may be a sequence, by kind.
struct LetterCensus {
  void Add(std::string_view text) {
    // The repeats, sets and gaps of a pattern say nothing about its alphabet.
    constexpr std::string_view kNeutral = "?*+[]^{},()|-. \t0123456789";
    for (const char byte : text) {
      if (!absl::ascii_isalpha(byte)) {
        foreign += kNeutral.find(byte) == std::string_view::npos;
        continue;
      }
      const char upper = absl::ascii_toupper(byte);
      const auto is_among = [upper](std::string_view set) {
        return std::ranges::find(set, upper) != set.end();
      };
      ++letters;
      lower_case += upper != byte && byte != 'x';  // PROSITE writes any residue as 'x'.
      bases += is_among("ACGTU");
      codes += is_among("ACGTUNRYSWKMBDHV");
      no_residues += is_among("JO");
    }
  }

  // A few slips are allowed.
  bool IsNucleotides() const {
    return letters > 0 && (letters - codes + foreign) * 10 <= letters && bases * 2 >= letters;
  }
  bool IsCapitalResidues() const {
    return letters > 0 && (lower_case + no_residues + foreign) * 50 <= letters;
  }

  size_t letters = 0;
  size_t lower_case = 0;
  size_t bases = 0;
  size_t codes = 0;  // Bases and ambiguity codes.
  size_t no_residues = 0;
  size_t foreign = 0;
};

// The start of a text, seen as FASTA.
struct FastaOutline {
  explicit FastaOutline(std::string_view text) {
    std::string_view head = text.substr(0, kHeadSize);
    bool after_header = false;
    for (uint64_t number = 1; !head.empty(); ++number) {
      const std::string_view line = WithoutBlanks(TakeLine(head));
      if (line.empty() || line.starts_with(';')) continue;
      if (line.starts_with('>')) {
        if (headers++ == 0) first_header = number;
      } else if (headers == 0) {
        ++title_lines;
      } else {
        filled_records += after_header;
        ++sequence_lines;
        census.Add(line.substr(0, line.find(';')));
      }
      after_header = line.starts_with('>');
    }
  }

  uint64_t first_header = 0;
  size_t title_lines = 0;
  size_t headers = 0;
  size_t filled_records = 0;
  size_t sequence_lines = 0;
  LetterCensus census;
};

// The test for inputs is not enough here. It would take the lines ">prompt", "error" and "fatal"
// for a protein, and it does not expect wildcards in a sequence.
bool IsPlainlyFasta(std::string_view text, const FastaOutline& outline) {
  constexpr size_t kMostTitleLines = 3;
  constexpr size_t kLongerThanWords = 25;
  const LetterCensus& census = outline.census;
  const bool like_input = LooksLikeFasta(text.substr(0, kHeadSize), text.size() <= kHeadSize);
  if (outline.title_lines > 0) {
    return like_input || (outline.title_lines <= kMostTitleLines && outline.filled_records > 1 &&
                          census.IsNucleotides());
  }
  return census.IsNucleotides() || census.IsCapitalResidues() ||
         (like_input && census.letters >= outline.sequence_lines * kLongerThanWords);
}

absl::Status RefuseOtherFiles(const ListFile& file) {
  const std::string_view text = file.text.bytes;
  const size_t nul = text.find('\0');
  const bool is_office = text.starts_with("PK\3\4") || text.starts_with("\xD0\xCF\x11\xE0");
  if ((is_office && nul != std::string_view::npos) || text.starts_with("{\\rtf1")) {
    return absl::InvalidArgumentError(
        Cat(file.path,
            ": it is a workbook, a document or a zip archive, not a list of patterns; save or "
            "unpack the list as CSV or as plain text"));
  }
  if (nul != std::string_view::npos &&
      !(file.options.syntax == Syntax::kFixed && file.options.raw_text)) {
    return file.Error(1 + CountLineEnds(text.substr(0, nul)),
                      "it has a NUL byte, so the list is binary or in an unknown encoding; save it "
                      "as UTF-8, and write a NUL in a pattern as \\x00");
  }
  if (FormatByExtension(file.path) == TextFormat::kFastq ||
      LooksLikeFastq(text.substr(0, kHeadSize), text.size() <= kHeadSize)) {
    return absl::InvalidArgumentError(
        Cat(file.path, ": it is FASTQ, not a list of patterns; convert it to FASTA"));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<ListKind> DetectListKind(const ListFile& file) {
  MPC_RETURN_IF_ERROR(RefuseOtherFiles(file));
  const std::string_view text = file.text.bytes;
  const bool named_as_table = SeparatorByExtension(file.path).has_value();
  if (file.options.syntax != Syntax::kHex) {
    const FastaOutline outline(text);
    if (FormatByExtension(file.path) == TextFormat::kFasta) {
      if (outline.headers > 0 || outline.title_lines == 0) return ListKind::kFasta;
      return file.Error(
          1,
          "the list is named like FASTA, but has no header; add a line such as "
          "\">name\" above each sequence, or name it .txt for a pattern on each line");
    }
    // The names in a table may well have been copied with their '>'.
    const bool has_rows = named_as_table && FindTableRow(text).has_value();
    if (!has_rows && IsPlainlyFasta(text, outline)) return ListKind::kFasta;
  }
  return named_as_table || IsPlainlyTable(text) ? ListKind::kTable : ListKind::kPlain;
}

bool LooksLikeBases(std::string_view text) {
  constexpr size_t kEnoughBytes = 100;
  if (text.size() < 4) return false;
  LetterCensus census;
  census.Add(text.substr(0, kEnoughBytes));
  if (census.foreign > 0 || census.codes < census.letters) return false;
  // Words such as "WARN" and "attack" are made of ambiguity codes too.
  return census.bases == census.letters
             ? census.letters >= 4
             : census.letters >= 8 && census.bases * 3 >= census.letters * 2;
}

std::optional<uint64_t> FindTableRow(std::string_view text) {
  for (const char separator : kTableSeparators) {
    TableReader table(text.substr(0, kHeadSize), separator);
    std::optional<uint64_t> first_split;
    size_t rows = 0;
    size_t split_rows = 0;
    size_t rows_with_bases = 0;
    for (; table.Next(); ++rows) {
      if (!IsSplitRow(table.cells())) continue;
      if (split_rows++ == 0) first_split = table.line();
      rows_with_bases += std::ranges::any_of(table.cells(), LooksLikeBases);
    }
    // Commas and semicolons are common in patterns, but a tab inside every one is not.
    const bool all_tabs = separator == '\t' && rows > 1 && split_rows == rows;
    if (all_tabs || (rows_with_bases > 0 && rows_with_bases * 2 >= rows)) return first_split;
  }
  return std::nullopt;
}

std::optional<uint64_t> FindFastaHeader(std::string_view text) {
  const FastaOutline outline(text);
  // The head may end just below a header.
  const size_t excused = text.size() > kHeadSize ? 1 : 0;
  if (outline.title_lines > 0 || outline.headers < 2) return std::nullopt;
  if (outline.filled_records + excused < outline.headers) return std::nullopt;
  return outline.first_header;
}

}  // namespace mpcmatch
