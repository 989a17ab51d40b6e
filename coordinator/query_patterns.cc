#include "coordinator/query_patterns.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "common/algorithms/core/strategy.h"
#include "common/api/formats.h"
#include "common/pattern/content.h"

namespace mpcmatch {
namespace {

Content ContentOf(v1::Format format) {
  if (format == v1::FORMAT_LINES) return Content::kLines;
  return IsOfSequences(format) ? Content::kSequences : Content::kBytes;
}

Tolerance ToleranceOf(const v1::SearchRequest& request) {
  Tolerance tolerance{.most = request.has_edits() ? request.edits() : request.mismatches(),
                      .exact_prefix = request.exact_prefix(),
                      .exact_suffix = request.exact_suffix(),
                      .circular = request.circular()};
  if (request.has_mismatches()) tolerance.measure = Measure::kMismatches;
  if (request.has_edits()) tolerance.measure = Measure::kEdits;
  return tolerance;
}

PatternOptions PatternOptionsFor(const v1::SearchRequest& request, v1::Format format) {
  const Tolerance tolerance = ToleranceOf(request);
  // These two enums are in the order of the API's.
  return {.syntax = static_cast<Syntax>(request.syntax()),
          .iupac = request.iupac(),
          .ignore_case = request.letter_case() == v1::LETTER_CASE_BY_FORMAT
                             ? IsOfSequences(format)
                             : request.letter_case() == v1::LETTER_CASE_IGNORED,
          .strands = static_cast<Strands>(request.strand()),
          .content = ContentOf(format),
          .whole_words = request.whole_words(),
          .whole_records = request.whole_records(),
          .wide = request.wide(),
          .tolerance = tolerance,
          .keep_trees = request.algorithm() == v1::ALGORITHM_AUTOMATON && !tolerance.IsGiven()};
}

// Whether `set` has an automaton or a set of bytes that the forced algorithm cannot take.
bool ExceedsForcedAlgorithm(const PatternSet& set, const v1::SearchRequest& request) {
  if (request.algorithm() == v1::ALGORITHM_AUTO) return false;
  const Strategy& forced = StrategyFor(static_cast<Algorithm>(request.algorithm()));
  return (!forced.takes_trees && !set.trees.empty()) ||
         (!forced.takes_sets && std::ranges::any_of(set.pieces, &Piece::has_set));
}

}  // namespace

PatternSources::PatternSources(const v1::SearchRequest& request, const SearchInput& input)
    : all_(input.patterns),
      wanted_(request.patterns_size() + input.patterns.size()),
      is_list_(wanted_ > 0) {
  if (is_list_ && request.patterns().empty() && request.not_patterns().empty()) return;
  if (!is_list_) {
    if (!request.pattern().empty()) joined_ = Cat(request.pattern(), input.pattern);
    gathered_.push_back(joined_.empty() ? input.pattern : joined_);
    wanted_ = 1;
  }
  gathered_.insert(gathered_.end(), request.patterns().begin(), request.patterns().end());
  gathered_.insert(gathered_.end(), input.patterns.begin(), input.patterns.end());
  gathered_.insert(gathered_.end(), request.not_patterns().begin(), request.not_patterns().end());
  all_ = gathered_;
}

absl::StatusOr<QueryPatterns> QueryPatterns::Parse(const v1::SearchRequest& request,
                                                   const PatternSources& sources, v1::Format format,
                                                   uint64_t text_size, std::string spool_folder) {
  PatternOptions options = PatternOptionsFor(request, format);
  options.spool_folder = std::move(spool_folder);
  QueryPatterns patterns;
  patterns.strands_ = options.strands;
  patterns.wanted_ = sources.wanted();
  patterns.is_list_ = sources.is_list();
  absl::StatusOr<FittedPatterns> parsed = ParsePatternsToFit(text_size, sources.all(), options);
  // Unicode's cases may need a set or an automaton where there can be none: under a forced
  // algorithm, with a tolerance, or for a huge pattern. Programs rely on an answer to such
  // searches.
  if (options.ignore_case && options.content == Content::kLines &&
      options.syntax != Syntax::kRegex &&
      (absl::IsInvalidArgument(parsed.status()) ||
       (parsed.ok() && ExceedsForcedAlgorithm(parsed->set, request)))) {
    options.content = Content::kBytes;
    absl::StatusOr<FittedPatterns> in_ascii = ParsePatternsToFit(text_size, sources.all(), options);
    patterns.folds_only_ascii_ = in_ascii.ok() && in_ascii->set.trees.empty() &&
                                 !ExceedsForcedAlgorithm(in_ascii->set, request);
    if (patterns.folds_only_ascii_) parsed = std::move(in_ascii);
  }
  MPC_RETURN_IF_ERROR(parsed.status());
  patterns.set_ = std::move(parsed->set);
  patterns.elements_cut_ = parsed->elements_cut;
  return patterns;
}

absl::StatusOr<const QueryPatterns*> ParsedPatterns::For(v1::Format format, uint64_t text_size) {
  const PatternOptions options = PatternOptionsFor(request_, format);
  const absl::MutexLock lock(&mutex_);
  // A long list takes seconds to parse, so formats share it where they can.
  std::optional<bool>& minds_content = minds_content_[options.ignore_case ? 1 : 0];
  if (!minds_content) minds_content = MayDependOnContent(sources_.all(), options);
  const std::pair key(options.ignore_case, *minds_content ? options.content : Content::kBytes);
  // In powers of two, all parses together take at most twice as long as that for the longest text.
  const uint64_t wanted = std::bit_ceil(text_size);
  std::map<uint64_t, QueryPatterns>& by_size = parsed_[key];
  for (const auto& [size, patterns] : by_size) {
    if (size == wanted || (size < wanted && patterns.elements_cut() == 0)) return &patterns;
  }
  MPC_ASSIGN_OR_RETURN(QueryPatterns patterns,
                       QueryPatterns::Parse(request_, sources_, format, wanted, spool_folder_));
  return &by_size.emplace(wanted, std::move(patterns)).first->second;
}

}  // namespace mpcmatch
