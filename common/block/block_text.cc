#include "common/block/block_text.h"

#include <cstring>
#include <mutex>
#include <utility>
#include <vector>

#include "common/base/status.h"
#include "common/block/line_feeds.h"

namespace mpcmatch {
namespace {

// Lends out memory to unpack into. New pages would cost several times what the unpacking does.
class UnpackBuffers {
 public:
  using Buffer = std::vector<char>;

  // At least `size` bytes, which come back when the last holder lets go.
  static std::shared_ptr<Buffer> Borrow(size_t size) {
    static auto& buffers = *new UnpackBuffers;
    std::unique_ptr<Buffer> buffer = buffers.Take();
    if (buffer->size() < size) *buffer = Buffer(size);
    return {buffer.release(), [](Buffer* back) { buffers.Keep(std::unique_ptr<Buffer>(back)); }};
  }

 private:
  // Enough for a block of the default size on each of 32 threads.
  static constexpr uint64_t kMostKept = 256 * kMiB;

  std::unique_ptr<Buffer> Take() {
    const std::lock_guard lock(mutex_);
    if (idle_.empty()) return std::make_unique<Buffer>();
    std::unique_ptr<Buffer> buffer = std::move(idle_.back());
    idle_.pop_back();
    kept_ -= buffer->size();
    return buffer;
  }

  void Keep(std::unique_ptr<Buffer> buffer) {
    const std::lock_guard lock(mutex_);
    if (kept_ + buffer->size() > kMostKept) return;
    kept_ += buffer->size();
    idle_.push_back(std::move(buffer));
  }

  std::mutex mutex_;
  std::vector<std::unique_ptr<Buffer>> idle_;
  uint64_t kept_ = 0;
};

bool IsOfLineFeeds(const PackedRun& run) { return run.byte == '\n'; }

}  // namespace

struct BlockText::Shared {
  const PackedText text;
  std::mutex mutex;
  std::weak_ptr<const UnpackBuffers::Buffer> unpacked;
};

BlockText::BlockText(const PackedText& packed) : size_(packed.size), packed_(new Shared{packed}) {}

const PackedText& BlockText::Packed() const { return packed_->text; }

void BlockText::AppendTo(std::string& out, size_t offset, size_t size) const {
  size = std::min(size, size_ - offset);
  if (packed_ == nullptr) {
    out.append(plain_ + offset, size);
    return;
  }
  out.resize(out.size() + size);
  Packed().Unpack(offset, std::span(out).last(size));
}

std::string BlockText::Copy(size_t offset, size_t size) const {
  std::string copy;
  AppendTo(copy, offset, size);
  return copy;
}

WholeText BlockText::Unpacked() const {
  const std::lock_guard lock(packed_->mutex);
  std::shared_ptr<const UnpackBuffers::Buffer> unpacked = packed_->unpacked.lock();
  if (unpacked == nullptr) {
    const std::shared_ptr<UnpackBuffers::Buffer> buffer = UnpackBuffers::Borrow(size_);
    Packed().Unpack(0, std::span(*buffer).first(size_));
    packed_->unpacked = unpacked = buffer;
  }
  return WholeText({unpacked->data(), size_}, unpacked);
}

bool BlockText::IsUnpacked() const {
  if (packed_ == nullptr) return false;
  const std::lock_guard lock(packed_->mutex);
  return !packed_->unpacked.expired();
}

size_t BlockText::FindLineFeed(size_t from, size_t limit) const {
  limit = std::min(limit, size_);
  if (packed_ == nullptr) return std::string_view(plain_, limit).find('\n', from);
  const std::span runs = PackedText::RunsIn(Packed().other_bytes, from, limit);
  const auto first = std::ranges::find_if(runs, IsOfLineFeeds);
  return first == runs.end() ? kNone : std::clamp<size_t>(first->start, from, limit - 1);
}

size_t BlockText::FindLastLineFeed(size_t from, size_t limit) const {
  if (from >= limit) return kNone;
  if (packed_ == nullptr) {
    const void* const feed = memrchr(plain_ + from, '\n', limit - from);
    return feed == nullptr ? kNone : static_cast<const char*>(feed) - plain_;
  }
  const std::span runs = PackedText::RunsIn(Packed().other_bytes, from, limit);
  const auto last = std::find_if(runs.rbegin(), runs.rend(), IsOfLineFeeds);
  return last == runs.rend() ? kNone : std::clamp(last->end(), from + 1, limit) - 1;
}

size_t BlockText::CountLineFeeds(size_t from, size_t limit) const {
  limit = std::min(limit, size_);
  if (from >= limit) return 0;
  if (packed_ == nullptr) return mpcmatch::CountLineFeeds({plain_ + from, limit - from});
  size_t count = 0;
  for (const PackedRun& run : PackedText::RunsIn(Packed().other_bytes, from, limit)) {
    if (IsOfLineFeeds(run)) count += std::min(run.end(), limit) - std::max<size_t>(run.start, from);
  }
  return count;
}

void TextReader::Load(size_t offset, size_t size) {
  // Unpacking so many more bytes takes about as long as finding the place does.
  constexpr size_t kReadAhead = 1024;
  offset_ = offset;
  window_ = text_.Read(offset, text_.packed() == nullptr ? SIZE_MAX : size + kReadAhead, buffer_);
}

}  // namespace mpcmatch
