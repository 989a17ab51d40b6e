#include "common/pattern/parser.h"

#include <utility>

#include "common/pattern/builder.h"
#include "common/pattern/syntax.h"

namespace mpcmatch {
namespace {

absl::Status ReadSource(SourceCursor& cursor, const PatternOptions& options,
                        PatternBuilder& builder) {
  if (options.syntax == Syntax::kHex) return ReadHexSyntax(cursor, builder);
  if (options.syntax == Syntax::kFixed) return builder.AddBytes(cursor.source);
  return ReadWildcardSyntax(cursor, options.iupac, builder);
}

absl::Status AddPattern(std::string_view source, bool minus, const PatternOptions& options,
                        PatternBuilder& builder) {
  SourceCursor cursor{source};
  builder.StartPattern(minus);
  absl::Status status = ReadSource(cursor, options, builder);
  if (status.ok()) status = builder.EndPattern();
  if (!absl::IsInvalidArgument(status)) return status;
  return Annotate(status, Cat("pattern ", Quote(source), ", offset ", cursor.offset));
}

}  // namespace

std::optional<PatternFault> CheckPatterns(std::span<const std::string_view> sources,
                                          const PatternOptions& options) {
  if (options.iupac && options.syntax != Syntax::kWildcard) {
    return PatternFault{
        0, absl::InvalidArgumentError("--iupac cannot be combined with --fixed or --hex")};
  }
  PatternBuilder checker(options, PatternBuilder::Mode::kCheck);
  for (size_t i = 0; i < sources.size(); ++i) {
    absl::Status status = AddPattern(sources[i], /*minus=*/false, options, checker);
    if (!status.ok()) return PatternFault{i, std::move(status)};
  }
  return std::nullopt;
}

absl::StatusOr<PatternSet> ParsePatterns(std::span<const std::string_view> sources,
                                         const PatternOptions& options) {
  if (const std::optional<PatternFault> fault = CheckPatterns(sources, options)) {
    if (sources.size() == 1) return fault->error;
    return Annotate(fault->error, Cat("number ", fault->source + 1, " of the patterns"));
  }
  PatternBuilder builder(options, PatternBuilder::Mode::kBuild);
  for (const std::string_view source : sources) {
    for (const bool minus : {false, true}) {
      if (options.strands == (minus ? Strands::kPlus : Strands::kMinus)) continue;
      MPC_RETURN_IF_ERROR(AddPattern(source, minus, options, builder));
    }
  }
  return std::move(builder).Finish();
}

absl::StatusOr<Pattern> ParsePattern(std::string_view source, const PatternOptions& options) {
  MPC_ASSIGN_OR_RETURN(const PatternSet set, ParsePatterns({&source, 1}, options));
  return set.At(0);
}

}  // namespace mpcmatch
