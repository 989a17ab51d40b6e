#include "mpcctl/arguments/foreign_flags.h"

#include <algorithm>
#include <string>
#include <vector>

#include <absl/strings/str_split.h>

namespace mpcmatch {
namespace {

struct ForeignFlag {
  const char* spellings;  // With spaces between them.
  const Flag* ours;       // The advice holds only for a command that has this flag.
  std::string_view advice;
};

constexpr ForeignFlag kForeignFlags[] = {
    {"-m", &flag::kLimit,
     "to stop after N matches in all, use --limit N; to allow N mismatches, use --mismatches N"},
    {"--max-count", &flag::kLimit, "to stop after N matches in all, use --limit N"},
    {"-k --max-mismatch", &flag::kMismatches, "use --mismatches K, or --edits K"},
    {"-o --only-matching --out-file", &flag::kRecords,
     "each match is a row on standard output already"},
    {"-b --byte-offset --column", &flag::kRecords,
     "rows have offsets in their records; for offsets in the file, use --format raw"},
    {"--line-number --no-heading", &flag::kRecords,
     "to print lines with their file and number, use --records"},
    {"--count-matches", &flag::kCount, "use --count, or --count-by file"},
    {"--silent", &flag::kQuiet, "use --quiet"},
    {"--colour", &flag::kColor, "use --color"},
    {"--json", &flag::kMatchOutput, "use --output jsonl"},
    {"--bed --gtf -M --hide-matched", &flag::kMatchOutput, "use --output bed"},
    {"--fixed-strings", &flag::kFixed, "use --fixed"},
    {"--extended-regexp --perl-regexp --pcre2 --use-regexp", &flag::kRegex, "use --regex"},
    {"--word-regexp", &flag::kWord, "use --word"},
    {"--line-regexp", &flag::kWholeRecord, "use --whole-record"},
    {"-p --regexp", &flag::kPattern, "to give a pattern, use -e"},
    {"--file", &flag::kPatternList, "for a list of patterns, use -f"},
    {"-S --smart-case --no-ignore-case", &flag::kIgnoreCase,
     "use --ignore-case or --case-sensitive"},
    {"-d --degenerate", &flag::kIupac, "for ambiguity codes, use --iupac"},
    {"-P --only-positive-strand", &flag::kStrand,
     "only the plus strand is searched unless --strand says otherwise; "
     "for a regular expression, use -E"},
    {"-G --non-greedy", &flag::kNonOverlapping,
     "to drop matches that overlap, use --non-overlapping"},
    {"-j", &flag::kThreads, "use --threads N"},
    {"-a --text --binary --binary-files -I", &flag::kFormat,
     "binary files are searched anyway; to take them as lines, use --format lines"},
    {"-U --multiline", &flag::kFormat, "to match across line ends, use --format raw"},
    {"--search-zip", &flag::kNoDecompress,
     "compressed files are decompressed anyway; to open archives, use --archives"},
    {"-g --glob --iglob -t --type", &flag::kInclude, "to choose files by name, use --include GLOB"},
    {"--exclude-dir -T --type-not", &flag::kExclude,
     "to leave out files or directories, use --exclude GLOB"},
    {"-u --unrestricted --hidden --no-ignore", &flag::kExclude,
     "every file is read anyway, unless --exclude says otherwise"},
    {"-R --dereference-recursive --follow", &flag::kRecursive,
     "directories are always entered; name a link to a directory to follow it"},
};

}  // namespace

std::optional<std::string_view> AdviceOnForeignFlag(std::string_view spelling,
                                                    std::span<const Flag* const> known) {
  for (const auto& [spellings, ours, advice] : kForeignFlags) {
    const std::vector<std::string> words = absl::StrSplit(spellings, ' ');
    if (std::ranges::count(words, spelling) > 0 && std::ranges::count(known, ours) > 0)
      return advice;
  }
  return std::nullopt;
}

}  // namespace mpcmatch
