#include "common/pattern/parser.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "common/pattern/flat_builder.h"
#include "common/pattern/lowering.h"
#include "common/pattern/rewrites.h"
#include "common/pattern/syntax.h"
#include "common/pattern/tree_builder.h"

namespace mpcmatch {
namespace {

// A tree takes about a hundred times the memory of its source.
constexpr uint64_t kMaxTreeSource = kMiB;

// Repeats that add up to no more than this are written out in milliseconds, and are never cut.
constexpr uint64_t kCheapRepeats = kMiB;
// Nor is a pattern of this size, since a cut makes the caller parse again for a longer text.
constexpr uint64_t kShortestCutPattern = 4096;

absl::Status ReadTerms(SourceCursor& cursor, Syntax syntax, const Letters& letters,
                       TermSink& sink) {
  if (syntax == Syntax::kHex) return ReadHexSyntax(cursor, letters, sink);
  if (syntax == Syntax::kProsite) return ReadPrositeSyntax(cursor, letters, sink);
  if (syntax == Syntax::kFixed) return sink.AddText(cursor.source);
  return ReadWildcardSyntax(cursor, letters, sink);
}

// The tree of what the source itself says.
absl::StatusOr<PatternTree> ReadTree(SourceCursor& cursor, const PatternOptions& options,
                                     const Letters& letters) {
  if (cursor.source.size() > kMaxTreeSource) {
    return absl::InvalidArgumentError(
        Cat("past the limit of ", FormatSize(kMaxTreeSource), " for a pattern that needs an ",
            "automaton; give its alternatives as a list, or keep to bytes, ?, sets, {n}, + and *, "
            "with no -w, -x or --wide, and no -i beyond ASCII"));
  }
  if (options.syntax != Syntax::kRegex) {
    TreeBuilder builder(options, letters);
    MPC_RETURN_IF_ERROR(ReadTerms(cursor, options.syntax, letters, builder));
    return std::move(builder).Finish();
  }
  MPC_ASSIGN_OR_RETURN(Expression root, ReadRegexSyntax(cursor, letters, options.content));
  const bool reads_utf8 =
      options.content == Content::kLines && root.HasSet([](const CharacterSet& set) {
        return !set.code_points.empty() || set.HasNonAsciiByte();
      });
  return PatternTree{letters.minus() ? Reversed(root) : std::move(root), reads_utf8};
}

Expression Between(Assertion before, Expression middle, Assertion after) {
  std::vector<Expression> parts(3);
  parts[0] = Expression::Assert(before);
  parts[1] = std::move(middle);
  parts[2] = Expression::Assert(after);
  return Expression::Sequence(std::move(parts));
}

bool HasSurroundInTrees(const PatternOptions& options) {
  return (options.whole_words || options.whole_records) && !options.tolerance.IsGiven();
}

Tolerance WithSurround(const PatternOptions& options) {
  Tolerance tolerance = options.tolerance;
  if (tolerance.IsGiven() && options.whole_words) tolerance.surround = Surround::kNoWord;
  if (tolerance.IsGiven() && options.whole_records) tolerance.surround = Surround::kNothing;
  return tolerance;
}

// The tree of the source under all options.
absl::StatusOr<PatternTree> ParseTree(SourceCursor& cursor, const PatternOptions& options,
                                      const Letters& letters) {
  MPC_ASSIGN_OR_RETURN(PatternTree tree, ReadTree(cursor, options, letters));
  Expression& root = tree.root;
  cursor.offset = 0;
  if (root.shortest() == 0) {
    return absl::InvalidArgumentError(
        root.states() == 0
            ? "the pattern is empty; give at least one byte to look for"
            : "the pattern can match the empty string; make it need at least one byte");
  }
  const std::optional<Expression> wide =
      options.wide ? std::optional(SpelledInUtf16(root)) : std::nullopt;
  const auto has_code_points = [](const CharacterSet& set) { return !set.code_points.empty(); };
  if (!tree.reads_utf8 && root.HasSet(has_code_points)) root = SpelledInUtf8(root);
  if (wide) root = Expression::Choice({std::move(root), *wide});
  if (HasSurroundInTrees(options)) {
    if (options.whole_words) root = Between(kNoWordBefore, std::move(root), kNoWordAfter);
    if (options.whole_records) root = Between(kRecordStart, std::move(root), kRecordEnd);
  }
  if (root.states() <= kMaxStates) return tree;
  return absl::InvalidArgumentError(
      Cat("past the limit of ", kMaxStates, " states for an automaton; repeat groups less often"));
}

// Parses the source to a tree, and adds that, as a flat pattern if it can be one.
absl::Status AddByTree(SourceCursor& cursor, const PatternOptions& options, const Letters& letters,
                       FlatBuilder& builder) {
  MPC_ASSIGN_OR_RETURN(const PatternTree tree, ParseTree(cursor, options, letters));
  const auto terms = options.keep_trees ? std::nullopt : Lower(tree, letters);
  if (!terms) return builder.AddTree(tree);
  builder.StartPattern(letters.minus(), /*backwards=*/false);
  for (const FlatTerm& term : *terms) {
    const uint32_t count = term.counts.min;
    const bool star = term.bytes.all() && !term.counts.exact();
    if (count > 0)
      MPC_RETURN_IF_ERROR(builder.AddBytes(term.bytes, star ? Counts{count, count} : term.counts));
    if (star) MPC_RETURN_IF_ERROR(builder.AddStar());
  }
  return builder.EndPattern();
}

// Adds the source's terms as they are read. UNIMPLEMENTED if that cannot be done.
absl::Status AddByTerms(SourceCursor& cursor, const PatternOptions& options, const Letters& letters,
                        FlatBuilder& builder) {
  builder.StartPattern(letters.minus(), /*backwards=*/letters.minus());
  MPC_RETURN_IF_ERROR(ReadTerms(cursor, options.syntax, letters, builder));
  return builder.EndPattern();
}

absl::Status AddPattern(std::string_view source, bool by_tree, const PatternOptions& options,
                        bool minus, FlatBuilder& builder) {
  SourceCursor cursor{source};
  absl::Status status =
      (by_tree ? AddByTree : AddByTerms)(cursor, options, Letters(options, minus), builder);
  if (!absl::IsInvalidArgument(status)) return status;
  return Annotate(status, Cat("pattern ", Quote(source), ", offset ", cursor.offset));
}

// What the check of the sources learns for building them.
struct PatternSurvey {
  std::vector<bool> by_tree;  // Which have to be parsed to a tree.
  uint64_t elements = 0;
};

std::optional<PatternFault> FindFault(std::span<const std::string_view> sources,
                                      const PatternOptions& options, PatternSurvey& survey) {
  std::vector<bool>& by_tree = survey.by_tree;
  by_tree.assign(sources.size(), options.syntax == Syntax::kRegex || HasSurroundInTrees(options) ||
                                     options.wide || options.keep_trees);
  FlatBuilder checker(options, FlatBuilder::Mode::kCheck);
  for (size_t i = 0; i < sources.size(); ++i) {
    absl::Status status = AddPattern(sources[i], by_tree[i], options, /*minus=*/false, checker);
    if (absl::IsUnimplemented(status)) {
      by_tree[i] = true;
      status = AddPattern(sources[i], by_tree[i], options, /*minus=*/false, checker);
    }
    if (!status.ok()) return PatternFault{i, std::move(status)};
  }
  survey.elements = checker.element_count();
  return std::nullopt;
}

// The most elements that a pattern needs in order to have the same matches, which for a longer one
// are none. It must also keep enough of them to suit its tolerance.
uint64_t ElementsNeededFor(uint64_t text_size, const Tolerance& tolerance) {
  return std::clamp(text_size, kShortestCutPattern, kMaxPatternSize) + tolerance.most +
         tolerance.exact_prefix + tolerance.exact_suffix;
}

}  // namespace

absl::Status CheckOptions(const PatternOptions& options) {
  const Tolerance& tolerance = options.tolerance;
  if (options.iupac && options.syntax != Syntax::kWildcard && options.syntax != Syntax::kRegex) {
    return absl::InvalidArgumentError(
        "--iupac cannot be combined with --fixed, --hex or --prosite");
  }
  if (tolerance.measure == Measure::kNone &&
      (tolerance.exact_prefix | tolerance.exact_suffix) != 0) {
    return absl::InvalidArgumentError(
        Cat(tolerance.exact_prefix > 0 ? "--exact-prefix" : "--exact-suffix",
            " needs --mismatches or --edits; without them, all of the pattern is exact"));
  }
  if (tolerance.Slack() > kMaxEdits) {
    return absl::InvalidArgumentError(Cat("--edits ", tolerance.most, " is past the limit of ",
                                          kMaxEdits, "; --mismatches has none"));
  }
  if (tolerance.IsGiven() && options.wide) {
    return absl::InvalidArgumentError(
        Cat(tolerance.Flag(), " cannot be combined with --wide; give the wide form with --hex"));
  }
  if (tolerance.circular && (options.whole_words || options.whole_records)) {
    return absl::InvalidArgumentError(Cat("--circular cannot be combined with ",
                                          options.whole_words ? "--word" : "--whole-record"));
  }
  return absl::OkStatus();
}

std::optional<PatternFault> CheckPatterns(std::span<const std::string_view> sources,
                                          const PatternOptions& options) {
  PatternSurvey survey;
  return FindFault(sources, options, survey);
}

absl::StatusOr<PatternSet> ParsePatterns(std::span<const std::string_view> sources,
                                         const PatternOptions& options) {
  MPC_ASSIGN_OR_RETURN(FittedPatterns patterns, ParsePatternsToFit(UINT64_MAX, sources, options));
  return std::move(patterns.set);
}

absl::StatusOr<FittedPatterns> ParsePatternsToFit(uint64_t text_size,
                                                  std::span<const std::string_view> sources,
                                                  const PatternOptions& options) {
  MPC_RETURN_IF_ERROR(CheckOptions(options));
  PatternSurvey survey;
  if (const std::optional<PatternFault> fault = FindFault(sources, options, survey)) {
    if (sources.size() == 1) return fault->error;
    return Annotate(fault->error, Cat("number ", fault->source + 1, " of the patterns"));
  }
  FlatBuilder builder(options, FlatBuilder::Mode::kBuild);
  uint64_t source_size = 0;
  for (const std::string_view source : sources) source_size += source.size();
  if (survey.elements > source_size + kCheapRepeats) {
    builder.CutRepeatsAfter(ElementsNeededFor(text_size, options.tolerance));
  }
  for (size_t i = 0; i < sources.size(); ++i) {
    for (const bool minus : {false, true}) {
      if (options.strands == (minus ? Strands::kPlus : Strands::kMinus)) continue;
      MPC_RETURN_IF_ERROR(AddPattern(sources[i], survey.by_tree[i], options, minus, builder));
    }
  }
  FittedPatterns patterns{.elements_cut = builder.elements_cut()};
  MPC_ASSIGN_OR_RETURN(patterns.set, std::move(builder).Finish());
  patterns.set.tolerance = WithSurround(options);
  return patterns;
}

absl::StatusOr<Pattern> ParsePattern(std::string_view source, const PatternOptions& options) {
  MPC_ASSIGN_OR_RETURN(const PatternSet set, ParsePatterns({&source, 1}, options));
  if (set.IsFlat(0)) return set.At(0);
  return absl::InvalidArgumentError(Cat("pattern ", Quote(source), " is not flat"));
}

}  // namespace mpcmatch
