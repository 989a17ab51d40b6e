#include "common/block/audit.h"

#include "common/block/text_sink.h"

namespace mpcmatch {
namespace {

bool SectionsFollowBreaks(const Block& block, bool first) {
  if (first != (!block.labels.empty() && block.labels.front().start == 0)) return false;
  for (size_t i = 0; i < block.labels.size(); ++i) {
    const size_t start = block.labels[i].start;
    if (block.Name(i).size() > kMaxNameSize || (start > 0 && block.text[start - 1] != '\n')) {
      return false;
    }
  }
  return true;
}

bool LinesAreCounted(const Block& block) {
  if (block.splits_crlf && !(block.lines && block.text[block.text.size() - 1] == '\r'))
    return false;
  size_t feeds = 0;
  for (size_t step = 0; step < block.line_index.size(); ++step) {
    feeds += block.text.CountLineFeeds(step * kLineIndexStep, (step + 1) * kLineIndexStep);
    if (block.line_index[step] != feeds) return false;
  }
  return true;
}

}  // namespace

absl::Status AuditBlock(const Block& block, bool first) {
  if (!SectionsFollowBreaks(block, first)) {
    return absl::InvalidArgumentError("its sections do not fit its text");
  }
  return LinesAreCounted(block) ? absl::OkStatus()
                                : absl::InvalidArgumentError("its lines do not fit its text");
}

}  // namespace mpcmatch
