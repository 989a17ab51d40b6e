// The inner loops of the FASTA and FASTQ readers, in vector instructions.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

namespace mpcmatch {

constexpr bool IsLineEnd(char byte) { return byte == '\n' || byte == '\r'; }
constexpr bool IsSpace(char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }

// The offset of the first such byte, or the size of `text` if there is none.
size_t FindLineEnd(std::string_view text);
size_t FindSpace(std::string_view text);

// Takes the next line that is not blank, without white space around it; empty at the end.
inline std::string_view TakeFilledLine(std::string_view& text) {
  while (!text.empty() && IsSpace(text.front())) text.remove_prefix(1);
  std::string_view line = text.substr(0, FindLineEnd(text));
  text.remove_prefix(line.size());
  while (!line.empty() && IsSpace(line.back())) line.remove_suffix(1);
  return line;
}

struct CopiedResidues {
  size_t read = 0;
  size_t written = 0;
};

// Copies `text` without its white space, up to the first digit, '>', ';', Ctrl-Z or byte past
// ASCII. REQUIRES: `out` has room for all of `text`.
CopiedResidues CopyResidues(std::string_view text, char* out);

// A FASTQ record of four tidy lines.
struct PlainRead {
  std::string_view header;  // From its '@' to its line end.
  std::string_view name;
  std::string_view sequence;
  std::string_view quality;
};

// Takes such records from the front of `text` for as long as they lie whole in it and `reads` has
// room, and returns how many. It stops at anything else, valid or not.
size_t TakePlainReads(std::string_view& text, std::span<PlainRead> reads);

}  // namespace mpcmatch
