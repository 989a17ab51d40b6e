#include "common/text/format.h"

#include <algorithm>
#include <array>

namespace mpcmatch {
namespace {

constexpr std::array<std::string_view, 9> kTextFormatNames = {
    "raw", "lines", "fasta", "fastq", "bam", "sam", "2bit", "genbank", "embl"};

}  // namespace

std::string_view TextFormatName(TextFormat format) {
  return kTextFormatNames[static_cast<size_t>(format)];
}

std::optional<TextFormat> ParseTextFormat(std::string_view name) {
  const auto* found = std::ranges::find(kTextFormatNames, name);
  if (found == kTextFormatNames.end()) return std::nullopt;
  return static_cast<TextFormat>(found - kTextFormatNames.begin());
}

}  // namespace mpcmatch
