#include "mpcctl/arguments/search_flags.h"

#include <unistd.h>

#include <algorithm>
#include <initializer_list>
#include <limits>
#include <utility>

#include "mpcctl/arguments/text_source.h"

namespace mpcmatch {
namespace {

absl::Status CheckCombinations(const Arguments& arguments, RowFormat format) {
  for (const Flag* other : {&flag::kRegex, &flag::kIupac}) {
    MPC_RETURN_IF_ERROR(
        arguments.AtMostOneOf({&flag::kFixed, &flag::kHex, &flag::kProsite, other}));
  }
  MPC_RETURN_IF_ERROR(arguments.AtMostOneOf({&flag::kMismatches, &flag::kEdits}));
  MPC_RETURN_IF_ERROR(arguments.AtMostOneOf({&flag::kOverlapping, &flag::kNonOverlapping}));
  MPC_RETURN_IF_ERROR(arguments.AtMostOneOf({&flag::kIgnoreCase, &flag::kCaseSensitive}));
  MPC_RETURN_IF_ERROR(
      arguments.AtMostOneOf({&flag::kCount, &flag::kQuiet, &flag::kCountBy, &flag::kFiles}));
  MPC_RETURN_IF_ERROR(arguments.AtMostOneOf({&flag::kFiles, &flag::kLimit}));
  MPC_RETURN_IF_ERROR(arguments.AtMostOneOf({&flag::kPatternFile, &flag::kPattern}));
  MPC_RETURN_IF_ERROR(arguments.AtMostOneOf({&flag::kPatternFile, &flag::kPatternList}));
  MPC_RETURN_IF_ERROR(arguments.AtMostOneOf({&flag::kExplain, &flag::kStatsJson}));
  // These print something other than a row for each match.
  const std::initializer_list<const Flag*> summarizing = {
      &flag::kRecords, &flag::kAll,     &flag::kNot,     &flag::kInvert, &flag::kAfter,
      &flag::kBefore,  &flag::kContext, &flag::kCountBy, &flag::kFiles};
  for (const Flag* given : summarizing) {
    MPC_RETURN_IF_ERROR(arguments.AtMostOneOf({given, &flag::kTextLimit}));
  }
  for (const Flag* context : {&flag::kAfter, &flag::kBefore, &flag::kContext}) {
    MPC_RETURN_IF_ERROR(
        arguments.AtMostOneOf({context, &flag::kCount, &flag::kCountBy, &flag::kFiles}));
  }
  if (arguments.Has(flag::kInvert) && arguments.Text(flag::kCountBy) == "pattern") {
    return absl::InvalidArgumentError(
        "--invert-match cannot be combined with --count-by pattern, since its records hold none");
  }
  if (arguments.Has(flag::kDataset)) {
    MPC_RETURN_IF_ERROR(
        arguments.Forbid({&flag::kFormat, &flag::kEncoding, &flag::kNoDecompress, &flag::kArchives,
                          &flag::kInclude, &flag::kExclude, &flag::kBlockSize},
                         "cannot be combined with --dataset; give it to mpcctl load"));
  }
  if (format == RowFormat::kBed || format == RowFormat::kSeqkit) {
    MPC_RETURN_IF_ERROR(
        arguments.Forbid(summarizing, "prints no positions, so its --output is tsv or jsonl"));
  }
  if (format == RowFormat::kFastx) {
    return arguments.Forbid(
        {&flag::kDataset, &flag::kCountBy, &flag::kFiles, &flag::kAfter, &flag::kBefore,
         &flag::kContext, &flag::kTextLimit, &flag::kWithFile},
        "cannot be combined with --output fastx, which prints the records of files as they are");
  }
  if (format != RowFormat::kBed) return absl::OkStatus();
  return arguments.Forbid({&flag::kTextLimit}, "has no effect on --output bed, which has no text");
}

absl::Status ReadOperands(const Arguments& arguments, SearchFlags& flags) {
  flags.paths = arguments.operands();
  flags.pattern_paths = arguments.Values(flag::kPatternList);
  if (arguments.Has(flag::kPatternFile)) flags.pattern_paths = {arguments.Text(flag::kPatternFile)};
  if (!arguments.Has(flag::kPatternFile) && !arguments.Has(flag::kPattern) &&
      !arguments.Has(flag::kPatternList) && flags.listed_patterns.empty()) {
    if (flags.paths.empty()) {
      return absl::InvalidArgumentError(
          "the pattern is missing; write mpcctl submit PATTERN [FILE...], or see --help");
    }
    flags.pattern = flags.paths.front();
    flags.paths.erase(flags.paths.begin());
  }
  if (arguments.Has(flag::kDataset)) {
    if (flags.paths.empty()) return absl::OkStatus();
    return absl::InvalidArgumentError(Cat("--dataset cannot be combined with a file such as ",
                                          Quote(flags.paths.front()), "; search one or the other"));
  }
  if (std::ranges::count(flags.pattern_paths, "-") > 0 && ReadsStandardInput(flags.paths)) {
    return absl::InvalidArgumentError(
        "the pattern and the text cannot both come from standard input; name a file for one");
  }
  return absl::OkStatus();
}

void ReadPatternFlags(const Arguments& arguments, SearchFlags& flags) {
  v1::SearchRequest& request = flags.request;
  PatternOptions& options = flags.pattern_options;
  if (arguments.Has(flag::kFixed)) options.syntax = Syntax::kFixed;
  if (arguments.Has(flag::kHex)) options.syntax = Syntax::kHex;
  if (arguments.Has(flag::kRegex)) options.syntax = Syntax::kRegex;
  if (arguments.Has(flag::kProsite)) options.syntax = Syntax::kProsite;
  options.iupac = arguments.Has(flag::kIupac);
  options.ignore_case = arguments.Has(flag::kIgnoreCase);
  options.whole_words = arguments.Has(flag::kWord);
  options.whole_records = arguments.Has(flag::kWholeRecord);
  options.wide = arguments.Has(flag::kWide);
  request.set_syntax(static_cast<v1::Syntax>(options.syntax));
  request.set_iupac(options.iupac);
  request.set_whole_words(options.whole_words);
  request.set_whole_records(options.whole_records);
  request.set_wide(options.wide);
  if (options.ignore_case) request.set_letter_case(v1::LETTER_CASE_IGNORED);
  if (arguments.Has(flag::kCaseSensitive)) request.set_letter_case(v1::LETTER_CASE_SENSITIVE);
  // These two flags list their choices in the order of the API's enums.
  request.set_strand(static_cast<v1::Strand>(arguments.Choice(flag::kStrand)));
  request.set_algorithm(static_cast<v1::Algorithm>(arguments.Choice(flag::kAlgorithm)));
}

absl::Status ReadToleranceFlags(const Arguments& arguments, SearchFlags& flags) {
  const Flag& measure = arguments.Has(flag::kEdits) ? flag::kEdits : flag::kMismatches;
  Tolerance& tolerance = flags.pattern_options.tolerance;
  MPC_ASSIGN_OR_RETURN(tolerance.most, arguments.Number(measure, 0, kMaxPatternSize));
  MPC_ASSIGN_OR_RETURN(tolerance.exact_prefix,
                       arguments.Number(flag::kExactPrefix, 0, kMaxPatternSize));
  MPC_ASSIGN_OR_RETURN(tolerance.exact_suffix,
                       arguments.Number(flag::kExactSuffix, 0, kMaxPatternSize));
  tolerance.circular = arguments.Has(flag::kCircular);
  v1::SearchRequest& request = flags.request;
  if (arguments.Has(flag::kEdits)) {
    tolerance.measure = Measure::kEdits;
    request.set_edits(tolerance.most);
  } else if (arguments.Has(flag::kMismatches)) {
    tolerance.measure = Measure::kMismatches;
    request.set_mismatches(tolerance.most);
  }
  request.set_exact_prefix(tolerance.exact_prefix);
  request.set_exact_suffix(tolerance.exact_suffix);
  request.set_circular(tolerance.circular);
  return absl::OkStatus();
}

bool NamesContext(const Arguments& arguments) {
  return arguments.Has(flag::kAfter) || arguments.Has(flag::kBefore) ||
         arguments.Has(flag::kContext);
}

// As in grep, -A and -B win over -C.
absl::StatusOr<uint32_t> LinesOfContext(const Arguments& arguments, const Flag& side) {
  MPC_RETURN_IF_ERROR(arguments.Number(flag::kContext, 0, UINT32_MAX).status());
  return arguments.Number(arguments.Has(side) ? side : flag::kContext, 0, UINT32_MAX);
}

absl::Status ReadResultFlags(const Arguments& arguments, SearchFlags& flags) {
  MPC_ASSIGN_OR_RETURN(const uint64_t limit,
                       arguments.Number(flag::kLimit, 0, std::numeric_limits<uint64_t>::max()));
  MPC_ASSIGN_OR_RETURN(const uint64_t text_limit,
                       arguments.Size(flag::kTextLimit, 1, kMaxTextLimit));
  MPC_ASSIGN_OR_RETURN(const uint32_t before, LinesOfContext(arguments, flag::kBefore));
  MPC_ASSIGN_OR_RETURN(const uint32_t after, LinesOfContext(arguments, flag::kAfter));
  v1::SearchRequest& request = flags.request;
  const bool quiet = arguments.Has(flag::kQuiet);
  request.set_non_overlapping(arguments.Has(flag::kNonOverlapping));
  request.set_overlapping(arguments.Has(flag::kOverlapping));
  request.set_all_patterns(arguments.Has(flag::kAll));
  for (std::string& pattern : arguments.Values(flag::kNot))
    request.add_not_patterns(std::move(pattern));
  request.set_invert(arguments.Has(flag::kInvert));
  request.set_records(request.invert() || flags.print_options.format == RowFormat::kFastx ||
                      NamesContext(arguments) || arguments.Has(flag::kRecords) ||
                      arguments.Has(flag::kAll) || arguments.Has(flag::kNot));
  if (arguments.Has(flag::kCountBy)) {  // Its choices follow the API's first value.
    request.set_count_by(static_cast<v1::CountBy>(arguments.Choice(flag::kCountBy) + 1));
  }
  if (arguments.Has(flag::kFiles)) {
    // Counting records, the workers can pass over all but the first match of each.
    request.set_records(true);
    request.set_count_by(v1::COUNT_BY_SECTION);
  }
  request.set_count_only(quiet || arguments.Has(flag::kCount));
  if (arguments.Has(flag::kLimit)) request.set_limit(limit);
  if (quiet && (!request.has_limit() || limit > 0)) request.set_limit(1);
  request.set_explain(arguments.Has(flag::kExplain));

  const RowFormat format = flags.print_options.format;
  if (request.count_only() || request.count_by() != v1::COUNT_BY_UNSPECIFIED ||
      format == RowFormat::kBed)
    return absl::OkStatus();
  if (request.records()) {
    request.set_whole_lines(true);
    request.set_lines_before(before);
    request.set_lines_after(after);
  } else {
    const size_t usual = format == RowFormat::kSeqkit ? kMaxTextLimit : kDefaultTextLimit;
    request.set_text_limit(text_limit == 0 ? usual : text_limit);
  }
  return absl::OkStatus();
}

bool WantsColor(const Arguments& arguments) {
  const std::string when = arguments.Text(flag::kColor);
  if (when == "always" || when == "never") return when == "always";
  return IsCapableTerminal(STDOUT_FILENO) && EnvironmentVariable("NO_COLOR").empty();
}

}  // namespace

absl::StatusOr<SearchFlags> ReadSearchFlags(const Arguments& arguments,
                                            std::vector<std::string> listed_patterns) {
  SearchFlags flags;
  flags.listed_patterns = std::move(listed_patterns);
  flags.print_options = {
      .format = static_cast<RowFormat>(arguments.Choice(flag::kMatchOutput)),
      .naming = {.with_file = arguments.Has(flag::kWithFile)},
      .lower_case = arguments.Has(flag::kIgnoreCase) && !arguments.Has(flag::kIupac),
      .terminal = isatty(STDOUT_FILENO) == 1,
      .color = WantsColor(arguments),
      .groups_lines = NamesContext(arguments),
      .names_only = arguments.Has(flag::kFiles)};
  MPC_RETURN_IF_ERROR(CheckCombinations(arguments, flags.print_options.format));
  MPC_RETURN_IF_ERROR(ReadOperands(arguments, flags));
  MPC_RETURN_IF_ERROR(ReadResultFlags(arguments, flags));
  ReadPatternFlags(arguments, flags);
  MPC_RETURN_IF_ERROR(ReadToleranceFlags(arguments, flags));
  MPC_RETURN_IF_ERROR(CheckOptions(flags.pattern_options));
  flags.request.set_dataset(Escape(arguments.Text(flag::kDataset)));  // The API needs UTF-8.
  return flags;
}

}  // namespace mpcmatch
