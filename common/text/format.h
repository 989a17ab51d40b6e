#pragma once

#include <optional>
#include <string_view>

namespace mpcmatch {

// How a file is split into records. See docs/input.md.
enum class TextFormat { kRaw, kLines, kFasta, kFastq, kBam, kSam, kTwoBit, kGenbank, kEmbl };

// The one of the first four that has the same kind of record: a file, a line, a sequence or a read.
constexpr TextFormat BaseFormat(TextFormat format) {
  if (format <= TextFormat::kFastq) return format;
  return format == TextFormat::kBam || format == TextFormat::kSam ? TextFormat::kFastq
                                                                  : TextFormat::kFasta;
}

constexpr bool HasSequences(TextFormat format) { return format >= TextFormat::kFasta; }

// Whether its bytes are text, which may have to be decoded.
constexpr bool IsText(TextFormat format) {
  return format != TextFormat::kRaw && format != TextFormat::kBam && format != TextFormat::kTwoBit;
}

// The value of --format that stands for `format`.
std::string_view TextFormatName(TextFormat format);

// The inverse of TextFormatName.
std::optional<TextFormat> ParseTextFormat(std::string_view name);

}  // namespace mpcmatch
