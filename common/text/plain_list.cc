#include <algorithm>

#include "common/text/blanks.h"
#include "common/text/list_kind.h"
#include "common/text/list_readers.h"
#include "common/text/text_lines.h"

namespace mpcmatch {
namespace {

// A line is not trimmed, since a space may be meant. Next to bases it hardly ever is.
void WarnOfBlanksAroundBases(const ListFile& file, const ListEntries& entries) {
  for (size_t i = 0; i < entries.patterns.size(); ++i) {
    const std::string_view pattern = entries.patterns[i];
    const std::string_view trimmed = WithoutBlanks(pattern);
    if (trimmed.size() == pattern.size() || !LooksLikeBases(trimmed)) continue;
    file.Warn(entries.lines[i],
              Cat("the blanks around the sequence ", Quote(pattern),
                  " are part of the pattern; remove them, or name the list .csv to have them "
                  "trimmed"));
    return;
  }
}

// Warns if the list seems to be of another kind, and returns whether it did.
bool WarnOfOtherKind(const ListFile& file) {
  if (const std::optional<uint64_t> line = FindTableRow(file.text.bytes)) {
    file.Warn(*line,
              "this looks like a row of a table, but the whole line is taken as a pattern; name "
              "the list .tsv or .csv, or give it a header row with the cells \"name\" and "
              "\"pattern\"");
    return true;
  }
  if (const std::optional<uint64_t> line = FindFastaHeader(file.text.bytes)) {
    file.Warn(*line,
              "this looks like a FASTA header, but no sequences follow, so each line is taken as "
              "a pattern; name the list .fa to have it read as FASTA");
    return true;
  }
  return false;
}

}  // namespace

absl::StatusOr<ListEntries> ReadPlainList(const ListFile& file) {
  ListEntries entries{.storage = file.text.storage};
  std::string_view rest = file.text.bytes;
  const size_t most = std::min(file.room, CountLineEnds(rest) + 1);
  entries.patterns.reserve(most);
  entries.lines.reserve(most);
  for (uint32_t line = 1; !rest.empty(); ++line) {
    std::string_view pattern = TakeLine(rest);
    // `cat` leaves the byte-order mark of each list that it appends.
    constexpr std::string_view kMark = "\uFEFF";
    while (pattern.starts_with(kMark)) pattern.remove_prefix(kMark.size());
    // `copy` on Windows ends the files that it joins with a Ctrl-Z.
    if (rest.empty() && pattern.ends_with('\x1A') && file.text.bytes.ends_with('\x1A')) {
      pattern.remove_suffix(1);
    }
    if (IsBlank(pattern)) continue;
    MPC_RETURN_IF_ERROR(file.CheckRoom(entries.patterns.size(), line));
    entries.patterns.push_back(pattern);
    entries.lines.push_back(line);
  }
  if (file.options.syntax != Syntax::kHex && !WarnOfOtherKind(file)) {
    WarnOfBlanksAroundBases(file, entries);
  }
  return entries;
}

}  // namespace mpcmatch
