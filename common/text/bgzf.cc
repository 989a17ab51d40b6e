#include "common/text/bgzf.h"

#include <libdeflate.h>

#include <algorithm>
#include <string>
#include <utility>

#include "common/base/bytes.h"

namespace mpcmatch {
namespace {

constexpr size_t kBgzfHeaderSize = 18;
constexpr size_t kBgzfTrailerSize = 8;
constexpr size_t kLargestBgzfText = 64 * kKiB;
// Enough that handing it to another thread costs little, and little enough to stay in the cache.
constexpr size_t kBgzfBatchSize = 256 * kKiB;
constexpr size_t kBgzfBatchesPerThread = 3;
// The one thread that takes the text cannot keep up with more.
constexpr size_t kMostBgzfThreads = 8;

// Zero unless `head` starts with the header that bgzip writes (the SAM specification, section 4.1).
size_t BgzfMemberSize(std::string_view head) {
  if (head.size() < kBgzfHeaderSize || !head.starts_with("\x1F\x8B\x08\x04") ||
      head.substr(10, 6) != std::string_view("\6\0BC\2\0", 6)) {
    return 0;
  }
  const size_t size = LittleEndian(head.substr(16, 2)) + 1;
  return size >= kBgzfHeaderSize + kBgzfTrailerSize ? size : 0;
}

}  // namespace

struct BgzfDecoder::Batch {
  void Decode() {
    size = 0;
    if (decoder == nullptr) status = absl::ResourceExhaustedError("out of memory");
    for (std::string_view rest = members; !rest.empty() && status.ok();) {
      const size_t member = BgzfMemberSize(rest);
      size_t used = 0;
      size_t written = 0;
      if (libdeflate_gzip_decompress_ex(decoder.get(), rest.data(), member, text.get() + size,
                                        kBgzfBatchSize - size, &used,
                                        &written) != LIBDEFLATE_SUCCESS ||
          used != member) {
        status = absl::DataLossError("invalid data, or a wrong checksum");
        written = 0;
      }
      size += written;
      rest.remove_prefix(member);
    }
  }

  const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> decoder{
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor};
  const std::unique_ptr<char[]> text = std::make_unique_for_overwrite<char[]>(kBgzfBatchSize);
  std::string members;
  size_t size = 0;      // Of the text, at first as the members state it.
  absl::Status status;  // Of the member after that text.
  bool done = false;
};

BgzfDecoder::~BgzfDecoder() {
  {
    const absl::MutexLock lock(&mutex_);
    closing_ = true;
  }
  for (std::thread& helper : helpers_) helper.join();
}

absl::StatusOr<std::string_view> BgzfDecoder::Next() {
  do {
    if (current_ != nullptr) {
      MPC_RETURN_IF_ERROR(current_->status);
      spare_.push_back(std::move(current_));
    }
    ReadAhead();
    if (in_hand_ == 0) return std::string_view();

    const absl::MutexLock lock(&mutex_);
    while (!batches_.front()->done && begun_ < batches_.size()) DecodeNext();
    mutex_.Await(absl::Condition(&batches_.front()->done));
    current_ = std::move(batches_.front());
    batches_.pop_front();
    --begun_;
    --in_hand_;
  } while (current_->size == 0);
  return std::string_view(current_->text.get(), current_->size);
}

void BgzfDecoder::ReadAhead() {
  const size_t threads = std::min(input_.context().threads, kMostBgzfThreads);
  while (in_hand_ < kBgzfBatchesPerThread * threads &&
         BgzfMemberSize(PeekWithoutWaiting(kBgzfHeaderSize)) > 0) {
    if (spare_.empty()) spare_.push_back(std::make_shared<Batch>());
    Batch& batch = *spare_.back();
    batch.members.clear();
    batch.size = 0;
    batch.done = false;
    while (TakeMember(batch)) continue;
    if (batch.members.empty()) return;

    if (helpers_.size() + 1 < std::min(threads, ++in_hand_))
      helpers_.emplace_back([this] { Help(); });
    const absl::MutexLock lock(&mutex_);
    batches_.push_back(std::move(spare_.back()));
    spare_.pop_back();
  }
}

bool BgzfDecoder::TakeMember(Batch& batch) {
  const size_t size = BgzfMemberSize(PeekWithoutWaiting(kBgzfHeaderSize));
  if (size == 0) return false;
  const std::string_view bytes = PeekWithoutWaiting(size + kBgzfHeaderSize);
  if (bytes.size() < size || BgzfMemberSize(bytes.substr(size)) == 0) return false;
  const size_t text = LittleEndian(bytes.substr(size - 4, 4));
  if (text > kLargestBgzfText ||
      std::max(batch.size + text, batch.members.size()) > kBgzfBatchSize) {
    return false;
  }
  batch.members += bytes.substr(0, size);
  batch.size += text;
  input_.Skip(size);
  return true;
}

// What has come through a pipe must not be held back for the sake of what has not.
std::string_view BgzfDecoder::PeekWithoutWaiting(size_t size) {
  std::string_view bytes = input_.Peek(0);
  while (bytes.size() < size && !input_.Stalls()) {
    const size_t before = bytes.size();
    bytes = input_.Peek(before + 1);
    if (bytes.size() == before) break;
  }
  return bytes;
}

void BgzfDecoder::DecodeNext() {
  Batch& batch = *batches_[begun_++];
  mutex_.Unlock();
  batch.Decode();
  mutex_.Lock();
  batch.done = true;
}

void BgzfDecoder::Help() {
  const auto has_work = [this] { return closing_ || begun_ < batches_.size(); };
  const absl::MutexLock lock(&mutex_);
  for (mutex_.Await(absl::Condition(&has_work)); !closing_;
       mutex_.Await(absl::Condition(&has_work))) {
    DecodeNext();
  }
}

}  // namespace mpcmatch
