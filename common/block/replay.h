#pragma once

#include <cstdint>

#include "common/block/block.h"
#include "common/block/text_sink.h"

namespace mpcmatch {

// Turns the blocks of a text back into the sections that a BlockCutter made them of. A file of
// lines that was not the last may have gained a line end, which leaves its lines as they were.
class BlockReplay {
 public:
  // `sink` must outlive this. It does not get the first `skipped` sections.
  explicit BlockReplay(TextSink& sink, uint64_t skipped = 0) : sink_(sink), skipped_(skipped) {}

  // Takes the blocks in order.
  absl::Status Add(const Block& block);

  // Those that have started so far, skipped or not.
  uint64_t sections() const { return sections_; }

 private:
  absl::Status Append(std::string_view bytes) {
    return sections_ > skipped_ ? sink_.Append(bytes) : absl::OkStatus();
  }

  TextSink& sink_;
  const uint64_t skipped_;
  uint64_t sections_ = 0;
};

}  // namespace mpcmatch
