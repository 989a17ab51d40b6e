#include "mpcctl/arguments/search_patterns.h"

#include <vector>

#include "common/advice/adviser.h"
#include "common/advice/spelling.h"
#include "common/api/formats.h"

namespace mpcmatch {
namespace {

// A longer single pattern is left to the coordinator, which reads it anyway.
constexpr size_t kMaxLocallyCheckedPattern = kMiB;
// A list that was written in another syntax shows it early.
constexpr size_t kMostPatternsHinted = 1000;

}  // namespace

bool SearchPatterns::NeedsFormat(const Arguments& arguments, const SearchFlags& flags) {
  return flags.pattern_options.syntax == Syntax::kFixed &&
         (arguments.Has(flag::kPatternFile) || arguments.Has(flag::kPatternList));
}

absl::Status SearchPatterns::Read(const Arguments& arguments, const SearchFlags& flags,
                                  bool raw_text) {
  options_ = flags.pattern_options;
  listed_names_ = flags.listed_names;
  const PatternFileOptions file_options = {.syntax = options_.syntax,
                                           .raw_text = raw_text,
                                           .encoding = arguments.Text(flag::kEncoding),
                                           .on_warning = on_warning_};
  if (flags.pattern) {
    single_.bytes = *flags.pattern;
  } else if (arguments.Has(flag::kPatternFile)) {
    MPC_ASSIGN_OR_RETURN(single_,
                         ReadPatternFile(arguments.Text(flag::kPatternFile), file_options));
  } else {
    MPC_RETURN_IF_ERROR(ReadList(arguments, flags, file_options));
  }
  if (list_.size() > 0) {
    MPC_RETURN_IF_ERROR(Check(list_.patterns(), &list_));
  } else if (single_.bytes.size() <= kMaxLocallyCheckedPattern) {
    MPC_RETURN_IF_ERROR(Check({&single_.bytes, 1}, nullptr));
  }
  const auto& excluding = flags.request.not_patterns();
  if (excluding.empty()) return absl::OkStatus();
  return Annotate(Check(std::vector<std::string_view>(excluding.begin(), excluding.end()), nullptr),
                  flag::kNot.Spelling());
}

absl::Status SearchPatterns::ReadList(const Arguments& arguments, const SearchFlags& flags,
                                      const PatternFileOptions& options) {
  for (const std::string& pattern : flags.listed_patterns) MPC_RETURN_IF_ERROR(list_.Add(pattern));
  for (const auto& [given, value] : arguments.repeated()) {
    if (given == &flag::kPattern) MPC_RETURN_IF_ERROR(list_.Add(value));
    if (given == &flag::kPatternList) MPC_RETURN_IF_ERROR(list_.Read(value, options));
  }
  return absl::OkStatus();
}

absl::Status SearchPatterns::Check(std::span<const std::string_view> sources,
                                   const PatternList* list) const {
  const std::optional<PatternFault> fault = CheckPatterns(sources, options_);
  if (!fault) return absl::OkStatus();
  absl::Status error = fault->error;
  if (const std::optional<std::string> hint = SyntaxHint(sources[fault->source])) {
    error = {error.code(), Cat(error.message(), "; ", *hint)};
  }
  std::string origin = list == nullptr ? "" : list->Origin(fault->source);
  if (list != nullptr && fault->source < listed_names_.size())
    origin = Quote(listed_names_[fault->source]);
  return origin.empty() ? error : Annotate(error, origin);
}

SearchInput SearchPatterns::input() const {
  return {.pattern = single_.bytes, .patterns = list_.patterns()};
}

PatternNames SearchPatterns::names() const {
  return list_.size() > 0 ? PatternNames(list_, listed_names_) : PatternNames(single_.bytes);
}

std::optional<std::string> SearchPatterns::SyntaxHint(std::string_view source) const {
  if (options_.syntax != Syntax::kWildcard) return std::nullopt;
  const std::optional<std::string> prosite = WarnOfProsite(source);
  return prosite ? prosite : HintAtSpelling(source);
}

bool SearchPatterns::HaveNul() const {
  const PatternNames patterns = names();
  for (size_t i = 0; i < std::min(patterns.size(), kMostPatternsHinted); ++i) {
    if (patterns.Source(i).substr(0, kMaxLocallyCheckedPattern).find(R"(\x00)") !=
        std::string_view::npos)
      return true;
  }
  return false;
}

bool SearchPatterns::MayBeSequences() const {
  const PatternNames patterns = names();
  for (size_t i = 0; i < std::min(patterns.size(), kMostPatternsHinted); ++i) {
    if (LooksLikeSequence(patterns.Source(i), options_.syntax)) return true;
  }
  return false;
}

void SearchPatterns::WarnOfLineEnds(v1::Format format) const {
  if (format == v1::FORMAT_RAW || options_.syntax == Syntax::kHex) return;
  for (const std::string_view source : list_.patterns()) {
    if (source.find('\n') == std::string_view::npos) continue;
    return on_warning_(Cat("pattern ", Quote(source),
                           " holds a line end, which no match does; give ",
                           "several patterns with -f or each with -e, or use --format raw"));
  }
}

std::optional<std::string> SearchPatterns::HintAtNoMatch(v1::Format format) const {
  const PatternNames patterns = names();
  if (options_.syntax == Syntax::kHex) return std::nullopt;
  bool bytewise = false;
  for (size_t i = 0; i < std::min(patterns.size(), kMostPatternsHinted); ++i) {
    // The search has warned of some spellings already, and of all that no sequence can match.
    const std::string_view source = patterns.Source(i);
    if (options_.syntax == Syntax::kWildcard && !IsOfSequences(format) && !WarnOfSpelling(source)) {
      if (std::optional<std::string> hint = HintAtSpelling(source)) return hint;
    }
    const auto holds = [&](std::string_view part) {
      return source.find(part) != std::string_view::npos;
    };
    if (options_.syntax == Syntax::kRegex &&
        (holds("\\<") || holds("\\>") || holds("\\b{") || holds("[:<:]"))) {
      return R"(hint: the edge of a word is written \b, and \< and \> are the signs themselves)";
    }
    bytewise |= (!patterns.is_list() && holds("\n")) ||
                (options_.syntax != Syntax::kFixed && holds("\\n") && !holds("[^\\n"));
  }
  if (!bytewise || format == v1::FORMAT_RAW) return std::nullopt;
  return "hint: no match includes a line end; to search byte for byte, use --format raw";
}

}  // namespace mpcmatch
