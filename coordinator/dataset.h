#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "coordinator/stored_text.h"

namespace mpcmatch {

// The text of one load or append, inside a segment. It is stored as it lies in memory.
struct Arrival {
  int64_t unix_micros = 0;     // Never before that of the dataset's arrival before it.
  uint64_t first_section = 0;  // Among the segment's sections, none of which is empty.
  uint64_t records = 0;        // With the empty sequences, which are not stored.
};

// A run of whole sections of a dataset, with blocks of its own. It is never empty, and never
// changes.
struct StoredSegment {
  uint64_t size() const { return text->facts.layout.text_size; }

  std::shared_ptr<StoredText> text;
  std::vector<Arrival> arrivals;  // Several once segments have been merged.
};

using StoredSegments = std::vector<std::shared_ptr<const StoredSegment>>;

// A dataset at one moment. A change makes a new one, so whoever holds this has a snapshot.
struct Dataset {
  uint64_t Size() const {
    uint64_t size = 0;
    for (const auto& segment : segments) size += segment->size();
    return size;
  }
  uint64_t Blocks() const {
    uint64_t blocks = 0;
    for (const auto& segment : segments) blocks += segment->text->facts.layout.machines();
    return blocks;
  }

  std::string name;
  int64_t created_unix_seconds = 0;
  v1::Format format = v1::FORMAT_RAW;
  // For the segments that are yet to come.
  uint64_t block_size = kDefaultBlockSize;
  uint32_t replicas = 1;
  StoredSegments segments;  // From the oldest on.
};

}  // namespace mpcmatch
