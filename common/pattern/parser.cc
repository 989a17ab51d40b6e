#include "common/pattern/parser.h"

#include <algorithm>
#include <ranges>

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

absl::StatusOr<PatternOutline> Build(std::string_view source, const PatternOptions& options,
                                     Spool* elements) {
  if (options.iupac && options.syntax != Syntax::kWildcard) {
    return absl::InvalidArgumentError("--iupac cannot be combined with --fixed or --hex");
  }
  SourceCursor cursor{source};
  PatternBuilder builder(options, elements);
  const absl::Status read = ReadSource(cursor, options, builder);
  absl::StatusOr<PatternOutline> outline = read.ok() ? builder.Finish() : read;
  if (!absl::IsInvalidArgument(outline.status())) return outline;
  return Annotate(outline.status(), Cat("pattern ", Quote(source), ", offset ", cursor.offset));
}

absl::Status TakeElements(Spool spool, Pattern& pattern) {
  MPC_ASSIGN_OR_RETURN(const Spool::Contents contents, std::move(spool).Finish());
  pattern.elements = {reinterpret_cast<const Element*>(contents.bytes.data()),
                      contents.bytes.size() / sizeof(Element)};
  pattern.storage = contents.storage;
  return absl::OkStatus();
}

absl::Status Reverse(Pattern& pattern, const std::string& spool_folder) {
  const uint64_t size = pattern.outline.size();
  std::ranges::reverse(pattern.outline.pieces);
  for (Piece& piece : pattern.outline.pieces) piece.begin = size - piece.end();

  Spool reversed(spool_folder);
  for (std::span rest = pattern.elements; !rest.empty();) {
    const std::span tail = rest.last(std::min<size_t>(rest.size(), kMiB));
    const std::vector<Element> part(tail.rbegin(), tail.rend());
    MPC_RETURN_IF_ERROR(
        reversed.Append({reinterpret_cast<const char*>(part.data()), tail.size_bytes()}));
    rest = rest.first(rest.size() - tail.size());
  }
  return TakeElements(std::move(reversed), pattern);
}

bool EndsInOpenRun(std::span<const Element> piece) {
  for (auto element = piece.rbegin(); element != piece.rend(); ++element) {
    if (element->symbol() != piece.back().symbol()) return false;
    if (element->plus()) return true;
  }
  return false;
}

}  // namespace

absl::Status CheckPattern(std::string_view source, const PatternOptions& options) {
  return Build(source, options, nullptr).status();
}

absl::StatusOr<Pattern> ParsePattern(std::string_view source, const PatternOptions& options) {
  MPC_RETURN_IF_ERROR(CheckPattern(source, options));
  Pattern pattern;
  Spool elements(options.spool_folder);
  MPC_ASSIGN_OR_RETURN(pattern.outline, Build(source, options, &elements));
  MPC_RETURN_IF_ERROR(TakeElements(std::move(elements), pattern));
  if (options.reverse_complement) MPC_RETURN_IF_ERROR(Reverse(pattern, options.spool_folder));
  Piece& last = pattern.outline.pieces.back();
  last.open_end = last.has_plus && EndsInOpenRun(pattern.ElementsOf(last));
  return pattern;
}

}  // namespace mpcmatch
