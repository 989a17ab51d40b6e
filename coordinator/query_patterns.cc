#include "coordinator/query_patterns.h"

#include <utility>

namespace mpcmatch {
namespace {

PatternOptions PatternOptionsFor(const v1::SearchRequest& request, v1::Format format) {
  const bool sequences = format == v1::FORMAT_FASTA || format == v1::FORMAT_FASTQ;
  // These two enums are in the order of the API's.
  return {.syntax = static_cast<Syntax>(request.syntax()),
          .iupac = request.iupac(),
          .ignore_case = request.letter_case() == v1::LETTER_CASE_BY_FORMAT
                             ? sequences
                             : request.letter_case() == v1::LETTER_CASE_IGNORED,
          .strands = static_cast<Strands>(request.strand())};
}

}  // namespace

absl::StatusOr<QueryPatterns> QueryPatterns::Parse(const v1::SearchRequest& request,
                                                   std::span<const std::string_view> sources,
                                                   v1::Format format, std::string spool_folder) {
  PatternOptions options = PatternOptionsFor(request, format);
  options.spool_folder = std::move(spool_folder);
  QueryPatterns patterns;
  patterns.strands_ = options.strands;
  MPC_ASSIGN_OR_RETURN(patterns.set_, ParsePatterns(sources, options));
  return patterns;
}

}  // namespace mpcmatch
