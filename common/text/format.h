#pragma once

#include <optional>
#include <string_view>

namespace mpcmatch {

// What a record is: a file, a line, a sequence or a read. See docs/input.md.
enum class TextFormat { kRaw, kLines, kFasta, kFastq };

constexpr bool HasSequences(TextFormat format) {
  return format == TextFormat::kFasta || format == TextFormat::kFastq;
}

// The value of --format that stands for `format`.
std::string_view TextFormatName(TextFormat format);

// The inverse of TextFormatName.
std::optional<TextFormat> ParseTextFormat(std::string_view name);

}  // namespace mpcmatch
