#include "common/input/chunk.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {

v1::Format ApiFormat(TextFormat format) {
  // The API has the same formats in the same order, after one for none.
  return static_cast<v1::Format>(static_cast<int>(BaseFormat(format)) + 1);
}

Block Chunk::AsBlock() const {
  return {.text = text(), .labels = labels, .names = names, .lines = lines()};
}

absl::Status Chunk::WriteTo(StreamSink& sink) const {
  MPC_RETURN_IF_ERROR(sink.SetFormat(ApiFormat(format)));
  const Block block = AsBlock();
  size_t begin = 0;
  for (size_t i = 0; i < labels.size(); ++i) {
    // The break between two files of lines is a line end like any other, and may stay.
    const size_t end = labels[i].start - (lines() || labels[i].start == 0 ? 0 : 1);
    MPC_RETURN_IF_ERROR(sink.Append(text().substr(begin, end - begin)));
    MPC_RETURN_IF_ERROR(sink.StartSection(block.Name(i)));
    begin = labels[i].start;
  }
  MPC_RETURN_IF_ERROR(sink.Append(text().substr(begin)));
  return mapping == nullptr ? absl::OkStatus() : sink.AppendMapped(mapping, mapped);
}

void Chunk::Reserve(size_t bytes) {
  if (bytes <= capacity) return;
  auto larger = std::make_unique_for_overwrite<char[]>(capacity = bytes);
  std::ranges::copy(text(), larger.get());
  buffer = std::move(larger);
}

uint64_t Chunk::memory() const {
  return capacity + names.capacity() + labels.capacity() * sizeof(Label) + notes.copies.capacity();
}

std::shared_ptr<Chunk> ChunkPool::Take(TextFormat format) {
  std::unique_ptr<Chunk> chunk;
  {
    const absl::MutexLock lock(&mutex_);
    if (spare_.empty()) spare_.push_back(std::make_unique<Chunk>());
    chunk = std::move(spare_.back());
    spare_.pop_back();
  }
  chunk->format = format;
  const auto give_back = [this](Chunk* used) {
    used->continues_record = used->record_goes_on = false;
    used->size = 0;
    used->labels.clear();
    used->names.clear();
    used->mapping = nullptr;
    used->mapped = {};
    used->notes.files.clear();
    used->notes.copies.clear();
    used->notes.copy_starts.clear();
    used->notes.copy_goes_on = false;
    const absl::MutexLock lock(&mutex_);
    spare_.emplace_back(used);
  };
  return {chunk.release(), give_back};
}

}  // namespace mpcmatch
