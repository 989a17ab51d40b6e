#include "common/input/parts.h"

#include <algorithm>
#include <array>
#include <memory>

#include <absl/strings/ascii.h>

#include "common/text/scan.h"

namespace mpcmatch {
namespace {

// Finding a part's end takes a hundredth of the time that reading this does.
constexpr uint64_t kFilePartSize = 2 * kMiB;
// The look for a record's start begins with the first of these, and grows up to the second.
constexpr size_t kSmallestWindow = 8 * kKiB;
constexpr size_t kLargestWindow = 512 * kKiB;
// A line of quality may start with '@', and where qualities are wrapped, four such lines may look
// like a read. That this many do so in a row, with letters alone for bases, does not happen by
// chance. If it did, the part before would end in an error, and not in a wrong answer.
constexpr int kConvincingReads = 4;

bool StartsWithReads(std::string_view text) {
  std::array<PlainRead, kConvincingReads> reads;
  return TakePlainReads(text, reads) == reads.size() &&
         std::ranges::all_of(reads, [](const PlainRead& read) {
           return std::ranges::all_of(read.sequence, absl::ascii_isalpha);
         });
}

// Gives npos if none is certain.
size_t FindRecordStart(std::string_view window, TextFormat format) {
  const char marker = format == TextFormat::kFasta ? '>' : '@';
  size_t at = window.find(marker, 1);
  while (at != std::string_view::npos &&
         (window[at - 1] != '\n' || (marker == '@' && !StartsWithReads(window.substr(at))))) {
    at = window.find(marker, at + 1);
  }
  return at;
}

}  // namespace

std::optional<FileRange> RangeToReadInParts(Source& source, TextFormat format) {
  if (format != TextFormat::kFasta && format != TextFormat::kFastq) return std::nullopt;
  if (!source.StartsWith(format == TextFormat::kFasta ? ">" : "@")) return std::nullopt;
  std::optional<FileRange> range = source.Rest();
  return range && range->size() > kFilePartSize ? range : std::nullopt;
}

uint64_t EndOfFirstPart(const FileRange& range, TextFormat format) {
  const auto window = std::make_unique_for_overwrite<char[]>(kLargestWindow);
  // Inside a chromosome, each look is twice as far on as the last.
  for (uint64_t offset = kFilePartSize; offset < range.size(); offset *= 2) {
    for (size_t size = kSmallestWindow; size <= kLargestWindow; size *= 4) {
      const size_t wanted = std::min(size, range.size() - offset);
      // Whoever reads the part will meet an error again, and report it.
      const size_t read =
          range.file->ReadAt(range.begin + offset, window.get(), wanted).value_or(0);
      const size_t start = FindRecordStart({window.get(), read}, format);
      if (start != std::string_view::npos) return range.begin + offset + start;
    }
  }
  return range.end;
}

}  // namespace mpcmatch
