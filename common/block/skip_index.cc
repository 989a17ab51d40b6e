#include "common/block/skip_index.h"

#include <algorithm>

#include "common/base/status.h"
#include "common/block/gram_buckets.h"

namespace mpcmatch {
namespace {

constexpr size_t kLargestGroup = SkipIndex::kStretchesInGroup * 64 * kKiB;

// Source code and logs fill a quarter of a filter, protein three quarters, and compressed bytes
// six sevenths. Beyond this share, a word of eight letters passes one stretch in thirteen.
constexpr double kFullestUsefulFilter = 0.6;
constexpr size_t kSampledStretches = 4;

}  // namespace

SkipIndex::SkipIndex(size_t text_size, std::span<const uint8_t> tables)
    : tables_(tables),
      groups_((text_size - 1) / kLargestGroup + 1),
      stretch_size_((text_size - 1) / (groups_ * kStretchesInGroup) + 1),
      buckets_(std::max<size_t>(stretch_size_ / 2, 1)) {}

void SkipIndex::MarkStretch(std::string_view text, size_t stretch,
                            std::span<uint8_t> filter) const {
  const size_t begin = std::min(stretch * stretch_size_, text.size());
  MarkGrams(text.substr(begin, stretch_size_ + kLongestLiteral - 1), filter);
}

std::vector<uint8_t> SkipIndex::Build(std::string_view text) {
  const SkipIndex shape(text.size(), {});
  std::vector<uint8_t> tables(shape.TableBytes());
  std::vector<uint8_t> filter(shape.buckets_);
  for (size_t stretch = 0; stretch < shape.groups_ * kStretchesInGroup; ++stretch) {
    shape.MarkStretch(text, stretch, filter);
    MoveMarks(
        filter, 1 << stretch % kStretchesInGroup,
        std::span(tables).subspan(stretch / kStretchesInGroup * filter.size(), filter.size()));
  }
  return tables;
}

bool SkipIndex::SuitsText(std::string_view text) {
  const SkipIndex shape(text.size(), {});
  const size_t step = shape.groups_ * kStretchesInGroup / kSampledStretches;
  for (size_t sample = 0; sample < kSampledStretches; ++sample) {
    std::vector<uint8_t> filter(shape.buckets_);
    shape.MarkStretch(text, sample * step, filter);
    if (std::ranges::count(filter, 0xFF) <= kFullestUsefulFilter * filter.size()) return true;
  }
  return false;
}

}  // namespace mpcmatch
