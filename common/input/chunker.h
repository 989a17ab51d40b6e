#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "common/input/chunk.h"
#include "common/text/record_sink.h"

namespace mpcmatch {

// Collects what the readers write, file after file, and cuts it between records into chunks that
// fit a core's cache.
class Chunker final : public RecordSink {
 public:
  struct Options {
    bool keep_empty = false;    // Otherwise a section without bytes leaves no trace.
    bool keep_copies = false;   // Of sequences, in the notes.
    bool prefix_names = false;  // Put `file:` before the name of each sequence.
  };

  // `last` says that the chunker has nothing more to do for now.
  using Emit = std::function<absl::Status(std::shared_ptr<Chunk> chunk, bool last)>;

  // `pool` must outlive this.
  Chunker(const Options& options, ChunkPool& pool, Emit emit)
      : options_(options), pool_(pool), emit_(std::move(emit)) {}

  // These two enclose the sections of a file. Of a file that is not `whole`, a read that was left
  // unfinished is dropped. `name` is null unless it is a file of sequences whose name is needed.
  absl::Status StartFile(TextFormat format, FileName name);
  absl::Status EndFile(bool whole);

  absl::Status StartSection(std::string_view name) override;
  absl::Status Append(std::string_view bytes) override;
  absl::Status AppendMapped(const std::shared_ptr<const Mapping>& mapping,
                            std::string_view bytes) override;
  void AddSurroundings(std::string_view bytes) override {
    if (options_.keep_copies) chunk_->notes.copies += bytes;
  }
  void EndRecord() override { record_is_whole_ = true; }
  absl::Status AddReads(std::span<const PlainRead> reads) override;
  bool WantsMapping(uint64_t size) const override;
  absl::StatusOr<std::span<char>> Room() override;

  // Between files: the Room that the next one will have if it is of lines, which is enough for its
  // head. Empty after a file in another format.
  absl::StatusOr<std::span<char>> RoomForLines();

  // Emits the records that are whole.
  absl::Status Flush();

  // Whether a part of a record has been emitted, and its end has not.
  bool InHugeRecord() const { return chunk_ != nullptr && chunk_->continues_record; }

 private:
  void StartChunk(TextFormat format);
  void AddLabel(std::string_view prefix, std::string_view name);
  void AddReadsThatFit(std::span<const PlainRead> reads);
  absl::Status CutIfNearlyFull();
  std::string_view NextBreak() const;
  absl::Status EndSection();
  void DropSection();
  absl::Status MakeRoom();
  absl::Status EmitWholeRecords(bool last);
  // Emits the chunk with its first `size` bytes, and moves the text from `rest` on to the next.
  absl::Status Cut(size_t size, size_t rest, bool moves_section, bool last);

  const Options options_;
  ChunkPool& pool_;
  const Emit emit_;

  FileName file_;
  std::string prefix_;
  std::shared_ptr<Chunk> chunk_;
  size_t limit_ = 0;   // The size that the chunk may grow to as things stand.
  std::string moved_;  // Text on its way from one chunk to the next.

  bool in_section_ = false;
  bool record_is_whole_ = false;
  // If the section starts in this chunk: the size of the text without it and the break before it.
  std::optional<size_t> size_before_section_;
};

}  // namespace mpcmatch
