#include "common/input/chunker.h"

#include <algorithm>
#include <cstring>

#include "common/text/source.h"

namespace mpcmatch {
namespace {

constexpr size_t kLongestBreak = 2;
// A chunk grows to this for one sequence or file. Most contigs and programs fit it, and the chunks
// of many threads still take little memory.
constexpr size_t kLargestChunkSize = 4 * kMiB;
// All threads scan a mapped file faster than they could read it, but first wait for each other.
constexpr uint64_t kSmallestMappedLines = 32 * kMiB;

// Such a chunk and a source's buffer fit a core's L2 cache, yet the fixed cost of a search is lost
// in one. Lines are mostly read straight into the chunk, which can then have the buffer's share
// too.
size_t UsualChunkSize(TextFormat format) {
  return (format == TextFormat::kLines ? 512 : 256) * kKiB;
}

// Whether the read stands in its file just as it is to be printed.
bool IsItsOwnCopy(const PlainRead& read) {
  const size_t size = read.header.size() + 2 * read.sequence.size() + std::strlen("\n\n+\n");
  return read.header.begin() + size == read.quality.end() && *read.quality.end() == '\n';
}

}  // namespace

absl::Status Chunker::StartFile(TextFormat format, FileName name) {
  if (chunk_ != nullptr && chunk_->format != format) MPC_RETURN_IF_ERROR(Flush());
  if (chunk_ == nullptr || chunk_->format != format) StartChunk(format);
  file_ = std::move(name);
  prefix_ = options_.prefix_names && file_ != nullptr ? *file_ + ":" : "";
  return absl::OkStatus();
}

absl::Status Chunker::EndFile(bool whole) {
  if (!whole && in_section_ && size_before_section_ && !record_is_whole_ &&
      chunk_->format == TextFormat::kFastq) {
    DropSection();
  }
  return EndSection();
}

void Chunker::StartChunk(TextFormat format) {
  chunk_ = pool_.Take(format);
  limit_ = UsualChunkSize(format);
  chunk_->Reserve(limit_ + kLongestBreak);
}

// A chunk that is nearly full ends with its section, which saves moving a part of the next one.
absl::Status Chunker::CutIfNearlyFull() {
  const size_t nearly_full = UsualChunkSize(chunk_->format) - kHeadSize - kLongestBreak;
  const size_t size = chunk_->size + chunk_->names.size() + chunk_->labels.size() * sizeof(Label);
  // The copy of a read has its quality too.
  if (std::max(size, chunk_->notes.copies.size() / 2) < nearly_full) return absl::OkStatus();
  return Cut(chunk_->size, chunk_->size, /*moves_section=*/false, /*last=*/false);
}

std::string_view Chunker::NextBreak() const {
  if (chunk_->size == 0) return chunk_->labels.empty() ? "" : "\n";
  return BreakAfter(chunk_->text().back(), chunk_->lines());
}

absl::StatusOr<std::span<char>> Chunker::RoomForLines() {
  if (chunk_ == nullptr) StartChunk(TextFormat::kLines);
  if (!chunk_->lines()) return std::span<char>();
  MPC_RETURN_IF_ERROR(CutIfNearlyFull());
  return std::span(chunk_->buffer.get(), limit_).subspan(chunk_->size + NextBreak().size());
}

absl::Status Chunker::StartSection(std::string_view name) {
  MPC_RETURN_IF_ERROR(EndSection());
  MPC_RETURN_IF_ERROR(CutIfNearlyFull());
  AddLabel(prefix_, name);
  return absl::OkStatus();
}

void Chunker::AddLabel(std::string_view prefix, std::string_view name) {
  Chunk& chunk = *chunk_;
  in_section_ = true;
  record_is_whole_ = false;
  size_before_section_ = chunk.size;
  for (const char byte : NextBreak()) chunk.buffer[chunk.size++] = byte;
  std::vector<SequenceNotes::File>& files = chunk.notes.files;
  if (file_ != nullptr && (files.empty() || files.back().name != file_)) {
    files.push_back({file_, chunk.labels.size()});
  }
  if (options_.keep_copies) chunk.notes.copy_starts.push_back(chunk.notes.copies.size());
  if (!prefix.empty()) chunk.names += prefix;
  chunk.names += name;
  chunk.labels.push_back(
      {static_cast<uint32_t>(chunk.size), static_cast<uint32_t>(chunk.names.size())});
}

absl::Status Chunker::EndSection() {
  if (!std::exchange(in_section_, false)) return absl::OkStatus();
  AddSurroundings("\n");
  if (InHugeRecord()) return Cut(chunk_->size, chunk_->size, false, /*last=*/false);
  const bool empty = size_before_section_ && chunk_->labels.back().start == chunk_->size;
  if (empty && (chunk_->lines() || !options_.keep_empty)) DropSection();
  return absl::OkStatus();
}

void Chunker::DropSection() {
  Chunk& chunk = *chunk_;
  chunk.size = *std::exchange(size_before_section_, std::nullopt);
  chunk.labels.pop_back();
  chunk.names.resize(chunk.labels.empty() ? 0 : chunk.labels.back().name_end);
  std::vector<SequenceNotes::File>& files = chunk.notes.files;
  if (!files.empty() && files.back().first_section == chunk.labels.size()) files.pop_back();
  if (options_.keep_copies) {
    chunk.notes.copies.resize(chunk.notes.copy_starts.back());
    chunk.notes.copy_starts.pop_back();
  }
}

absl::Status Chunker::Append(std::string_view bytes) {
  while (!bytes.empty()) {
    if (chunk_->size >= limit_) MPC_RETURN_IF_ERROR(MakeRoom());
    char* const end = chunk_->buffer.get() + chunk_->size;
    const size_t size = std::min(bytes.size(), limit_ - chunk_->size);
    if (bytes.data() != end) std::memcpy(end, bytes.data(), size);
    chunk_->size += size;
    if (options_.keep_copies) chunk_->notes.copies.append(end, size);
    bytes.remove_prefix(size);
  }
  return absl::OkStatus();
}

absl::Status Chunker::AddReads(std::span<const PlainRead> reads) {
  while (!reads.empty()) {
    MPC_RETURN_IF_ERROR(EndSection());
    MPC_RETURN_IF_ERROR(CutIfNearlyFull());
    // A chunk that is not nearly full has room for so many bytes of the file.
    const auto fits = [this, begin = reads.front().header.begin()](const PlainRead& read) {
      return std::cmp_less(read.quality.end() - begin, kHeadSize) &&
             (!options_.keep_copies || IsItsOwnCopy(read));
    };
    const size_t count = std::ranges::find_if_not(reads, fits) - reads.begin();
    if (count == 0) {
      MPC_RETURN_IF_ERROR(RecordSink::AddReads(reads.first(1)));
    } else {
      AddReadsThatFit(reads.first(count));
    }
    reads = reads.subspan(std::max<size_t>(count, 1));
  }
  return absl::OkStatus();
}

// It makes room once for all reads, since the checks for each would take as long as its copy.
void Chunker::AddReadsThatFit(std::span<const PlainRead> reads) {
  AddLabel(prefix_, reads.front().name);
  in_section_ = false;
  Chunk& chunk = *chunk_;
  const std::span others = reads.subspan(1);
  size_t name_end = chunk.names.size();
  size_t name_bytes = others.size() * prefix_.size();
  for (const PlainRead& read : others) name_bytes += read.name.size();
  chunk.names.resize(name_end + name_bytes);
  chunk.labels.resize(chunk.labels.size() + others.size());

  char* const text = chunk.buffer.get();
  char* const names = chunk.names.data();
  const std::string_view prefix = prefix_;
  auto label = chunk.labels.end() - others.size();
  size_t size = chunk.size + reads.front().sequence.copy(text + chunk.size, kHeadSize);
  for (const PlainRead& read : others) {
    text[size++] = '\n';
    name_end += prefix.copy(names + name_end, prefix.size());
    name_end += read.name.copy(names + name_end, read.name.size());
    *label++ = {static_cast<uint32_t>(size), static_cast<uint32_t>(name_end)};
    size += read.sequence.copy(text + size, read.sequence.size());
  }
  chunk.size = size;

  if (!options_.keep_copies) return;
  SequenceNotes& notes = chunk.notes;
  const char* const begin = reads.front().header.begin();
  for (const PlainRead& read : others) {
    notes.copy_starts.push_back(notes.copies.size() + (read.header.begin() - begin));
  }
  notes.copies.append(begin, reads.back().quality.end() + 1);
}

bool Chunker::WantsMapping(uint64_t size) const {
  return size >= (chunk_->lines() ? kSmallestMappedLines : kLargestChunkSize);
}

absl::Status Chunker::AppendMapped(const std::shared_ptr<const Mapping>& mapping,
                                   std::string_view bytes) {
  MPC_RETURN_IF_ERROR(EmitWholeRecords(/*last=*/false));
  chunk_->mapping = mapping;
  chunk_->mapped = bytes;
  return Cut(chunk_->size, chunk_->size, /*moves_section=*/false, /*last=*/true);
}

absl::StatusOr<std::span<char>> Chunker::Room() {
  if (chunk_->size >= limit_) MPC_RETURN_IF_ERROR(MakeRoom());
  return std::span(chunk_->buffer.get() + chunk_->size, limit_ - chunk_->size);
}

absl::Status Chunker::MakeRoom() {
  MPC_RETURN_IF_ERROR(EmitWholeRecords(/*last=*/false));
  if (chunk_->size < limit_) return absl::OkStatus();
  const size_t most = chunk_->lines() ? kLongestReportedLine : kLargestChunkSize;
  if (limit_ < most && !InHugeRecord()) {
    limit_ = most;
    chunk_->Reserve(limit_ + kLongestBreak);
    return absl::OkStatus();
  }
  chunk_->record_goes_on = true;
  return Cut(chunk_->size, chunk_->size, /*moves_section=*/false, /*last=*/false);
}

absl::Status Chunker::Flush() {
  if (record_is_whole_) MPC_RETURN_IF_ERROR(EndSection());
  return chunk_ == nullptr ? absl::OkStatus() : EmitWholeRecords(/*last=*/true);
}

absl::Status Chunker::EmitWholeRecords(bool last) {
  const Chunk& chunk = *chunk_;
  size_t size = chunk.size;
  size_t rest = size;
  bool moves_section = false;
  if (in_section_) {
    const size_t start = size_before_section_ ? chunk.labels.back().start : 0;
    const void* feed =
        chunk.lines() ? memrchr(chunk.buffer.get() + start, '\n', chunk.size - start) : nullptr;
    moves_section = feed == nullptr;
    size = moves_section ? size_before_section_.value_or(0)
                         : static_cast<const char*>(feed) - chunk.buffer.get() + 1;
    rest = moves_section ? start : size;
  }
  if (size == 0 && chunk.labels.size() <= (moves_section ? 1 : 0)) return absl::OkStatus();
  return Cut(size, rest, moves_section, last);
}

[[gnu::noinline]] absl::Status Chunker::Cut(size_t size, size_t rest, bool moves_section,
                                            bool last) {
  moved_ = chunk_->text().substr(rest);
  const std::string name(moves_section ? chunk_->AsBlock().Name(chunk_->labels.size() - 1) : "");
  SequenceNotes& notes = chunk_->notes;
  const bool moves_copy = moves_section && options_.keep_copies;
  const std::string copy = moves_copy ? notes.copies.substr(notes.copy_starts.back()) : "";
  notes.copy_goes_on = chunk_->record_goes_on && options_.keep_copies;
  if (moves_section) DropSection();
  chunk_->size = size;
  const TextFormat format = chunk_->format;
  const bool record_goes_on = chunk_->record_goes_on;
  // If it is searched at once, the pool gives the same chunk back while it is in this core's cache.
  const absl::Status emitted = emit_(std::move(chunk_), last);
  StartChunk(format);
  size_before_section_.reset();
  MPC_RETURN_IF_ERROR(emitted);

  chunk_->continues_record = record_goes_on;
  if (moves_section) AddLabel("", name);
  chunk_->notes.copies += copy;
  while (limit_ < moved_.size()) limit_ *= 2;
  chunk_->Reserve(limit_ + kLongestBreak);
  chunk_->size = moved_.copy(chunk_->buffer.get(), moved_.size());
  return absl::OkStatus();
}

}  // namespace mpcmatch
