#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/block/text_sink.h"

namespace mpcmatch {

// Holds a text back from being cut into very small blocks until it is known not to have too many.
// A pipe does not tell its size, and storing a million blocks only to refuse the next takes
// minutes.
class HeldText final : public TextSink {
 public:
  // The memory that holding a text for such blocks takes. Zero if that would be too much.
  static uint64_t MemoryFor(uint64_t block_size);

  // REQUIRES: MemoryFor(block_size) is not zero, and `next` outlives this.
  HeldText(uint64_t block_size, TextSink& next);

  absl::Status StartSection(std::string_view name) override;
  absl::Status Append(std::string_view bytes) override;

  // Passes on what is held, and from then on all that comes.
  absl::Status Release();

 private:
  struct Section {
    size_t start;  // In `bytes_`.
    std::string name;
  };

  const uint64_t block_size_;
  TextSink& next_;
  bool released_ = false;
  std::string bytes_;
  std::vector<Section> sections_;
  uint64_t section_memory_ = 0;
};

}  // namespace mpcmatch
