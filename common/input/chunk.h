#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <absl/synchronization/mutex.h>

#include "common/api/stream_sink.h"
#include "common/block/block.h"
#include "common/input/sequence_origins.h"
#include "common/text/format.h"

namespace mpcmatch {

v1::Format ApiFormat(TextFormat format);

// A stretch of text that one thread has read. It holds either whole records, laid out as a block so
// that it can be searched where it lies, or a part of a record that is too large for that.
struct Chunk {
  bool lines() const { return format == TextFormat::kLines; }
  bool has_whole_records() const { return !continues_record && !record_goes_on && !mapping; }
  std::string_view text() const { return {buffer.get(), size}; }
  // It refers to this chunk.
  Block AsBlock() const;

  absl::Status WriteTo(StreamSink& sink) const;

  // Makes `buffer` hold at least `bytes`, and keeps the text.
  void Reserve(size_t bytes);
  uint64_t memory() const;

  TextFormat format = TextFormat::kRaw;
  bool continues_record = false;
  bool record_goes_on = false;

  std::unique_ptr<char[]> buffer;
  size_t capacity = 0;
  size_t size = 0;
  std::vector<Label> labels;  // Text before the first continues a section.
  std::string names;

  // The rest of a large file, which follows the text.
  std::shared_ptr<const Mapping> mapping;
  std::string_view mapped;

  SequenceNotes notes;
};

// Lends out chunks. The one that came back last goes out first, since it is still in the cache.
// Thread-safe. It must outlive its chunks.
class ChunkPool {
 public:
  // The chunk is empty, and comes back when it is no longer held.
  std::shared_ptr<Chunk> Take(TextFormat format);

 private:
  absl::Mutex mutex_;
  std::vector<std::unique_ptr<Chunk>> spare_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
