#pragma once

#include <span>
#include <string_view>

#include "common/block/text_sink.h"
#include "common/text/scan.h"

namespace mpcmatch {

// What the readers of the formats write to. All that it adds to a TextSink may be ignored.
class RecordSink : public TextSink {
 public:
  // Says that the section is whole, without waiting for the next one to start.
  virtual void EndRecord() {}

  // Takes what stands around the section's bytes in a tidy FASTA or FASTQ file: before them the
  // header line, and after them a line end, the `+` line and the quality.
  virtual void AddSurroundings(std::string_view /*bytes*/) {}

  // Starts the section of a record that has no header line of its own. `marker` is '>' or '@'.
  absl::Status StartSequence(char marker, std::string_view name);
  // Ends a read whose file has no quality for its `size` bases. Like samtools, it gives them all 1.
  void EndReadWithoutQuality(uint64_t size);

  // Adds a whole section for each read. REQUIRES: they are as TakePlainReads has given them.
  virtual absl::Status AddReads(std::span<const PlainRead> reads);

  // Whether the rest of a file, of `size` bytes, should come by AppendMapped.
  virtual bool WantsMapping(uint64_t size) const { return size >= 2 * kMiB; }

  // Where the next bytes would be copied to. Bytes that are read straight into it, and then given
  // to Append, need no copy. Empty if there is no such place.
  virtual absl::StatusOr<std::span<char>> Room() { return std::span<char>(); }
};

}  // namespace mpcmatch
