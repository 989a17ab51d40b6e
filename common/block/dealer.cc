#include "common/block/dealer.h"

#include <utility>

namespace mpcmatch {
namespace {

// A smaller block is not worth starting threads for, and three larger ones take too much memory.
constexpr uint64_t kSmallestOverlappedBlock = kMiB;
constexpr uint64_t kLargestOverlappedBlock = 64 * kMiB;

absl::Status AwaitIfStarted(std::future<absl::Status>& work) {
  return work.valid() ? work.get() : absl::OkStatus();
}

}  // namespace

uint64_t DealOptions::BlocksInFlight() const {
  const uint64_t size = cutting.block_size;
  return durable && size >= kSmallestOverlappedBlock && size <= kLargestOverlappedBlock ? 3 : 1;
}

uint64_t DealOptions::HeldMemory() const {
  return cutting.stored_before ? 0 : HeldText::MemoryFor(cutting.block_size);
}

struct BlockDealer::Parcel {
  Parcel(BlockKey key, Block cut, BlockEncoding encoding)
      : block(std::move(cut)), encoder(key, block, encoding) {}

  const Block block;
  BlockEncoder encoder;
};

BlockDealer::BlockDealer(const DealOptions& options, std::vector<Worker> workers,
                         const Cancellation& cancellation)
    : options_(options),
      workers_(std::move(workers)),
      cancellation_(cancellation),
      cutter_(options.cutting, std::bind_front(&BlockDealer::Put, this)),
      uploads_(workers_.size()),
      hands_(workers_.size()) {
  if (options.HeldMemory() > 0) held_.emplace(options.cutting.block_size, cutter_);
}

absl::Status BlockDealer::Put(const Block& block) {
  const auto parcel = std::make_shared<Parcel>(
      BlockKey{options_.text, blocks_++}, block,
      options_.durable ? BlockEncoding::ForDataset(options_.index) : BlockEncoding());
  if (options_.BlocksInFlight() == 1) {
    Encode(*parcel);
    return Send(*parcel);
  }
  MPC_RETURN_IF_ERROR(AwaitIfStarted(encoding_));
  encoding_ = std::async(std::launch::async, [this, parcel] {
    Encode(*parcel);
    MPC_RETURN_IF_ERROR(AwaitIfStarted(sending_));
    sending_ = std::async(std::launch::async, [this, parcel] {
      absl::Status status = Send(*parcel);
      parcel->block.Evict();  // The cutter did so before the block was read.
      return status;
    });
    return absl::OkStatus();
  });
  return absl::OkStatus();
}

void BlockDealer::Encode(Parcel& parcel) {
  if (options_.check_utf8) utf8_.Feed(parcel.block.text.Whole().bytes());
  // The blocks of a single search are encoded only if they have to leave the process's memory.
  if (!options_.durable) return;
  line_feeds_ += parcel.encoder.LineFeeds();
  stored_size_ += parcel.encoder.FileSize();
}

absl::Status BlockDealer::Send(Parcel& parcel) {
  if (options_.replicas == 0) return cancellation_.status();
  const BlockKey key = parcel.encoder.key();
  const size_t first = FirstWorkerFor(key, workers_.size());
  uint32_t& copies = copies_.emplace_back();
  for (size_t i = 0; i < workers_.size() && copies < options_.replicas; ++i) {
    const size_t worker = (first + i) % workers_.size();
    if (hands_[worker].lost) continue;
    if (uploads_[worker] == nullptr) uploads_[worker] = workers_[worker].start_upload();
    hands_[worker].blocks.push_back(key.index);
    ++copies;
    MPC_RETURN_IF_ERROR(Survive(worker, uploads_[worker]->Put(parcel.encoder), key.index));
  }
  if (parcel.block.evictable != nullptr) MPC_RETURN_IF_ERROR(parcel.block.evictable->Check());
  return copies > 0 ? absl::OkStatus() : last_loss_;
}

absl::Status BlockDealer::Survive(size_t worker, const absl::Status& outcome, uint32_t dealt) {
  MPC_RETURN_IF_ERROR(cancellation_.status());
  if (outcome.ok()) return outcome;
  MPC_RETURN_IF_ERROR(TolerateLoss(outcome, workers_[worker].name, last_loss_));
  uploads_[worker] = nullptr;
  const Hand hand = std::exchange(hands_[worker], {.lost = true});
  for (const uint32_t block : hand.blocks) {
    if (--copies_[block] == 0 && block < dealt) return last_loss_;
  }
  return absl::OkStatus();
}

absl::StatusOr<BlockDealer::Deal> BlockDealer::Finish() {
  if (held_) MPC_RETURN_IF_ERROR(held_->Release());
  MPC_ASSIGN_OR_RETURN(const BlockCutter::Totals cut, cutter_.Finish());
  MPC_RETURN_IF_ERROR(AwaitIfStarted(encoding_));
  MPC_RETURN_IF_ERROR(AwaitIfStarted(sending_));
  for (size_t worker = 0; worker < workers_.size(); ++worker) {
    if (uploads_[worker] == nullptr) continue;
    MPC_RETURN_IF_ERROR(Survive(worker, uploads_[worker]->Commit(options_.durable), blocks_));
  }
  const bool lines = options_.cutting.lines;
  const bool open_line = cut.size > 0 && !cut.ends_in_line_feed;
  return Deal{{.size = cut.size,
               .stored_size = stored_size_,
               .records = lines ? line_feeds_ + (open_line ? 1 : 0) : cut.sections,
               .valid_utf8 = utf8_.valid(),
               .ends_in_break = lines && cut.ends_in_line_feed,
               .histogram = cut.histogram},
              std::move(hands_)};
}

}  // namespace mpcmatch
