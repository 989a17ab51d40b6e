// Turns a text into stored blocks. The client does this in a direct load, and the coordinator for
// every other text.
#pragma once

#include <cstdint>
#include <functional>
#include <future>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/base/cancellation.h"
#include "common/base/utf8.h"
#include "common/block/cutter.h"
#include "common/block/held_text.h"
#include "common/block/upload.h"

namespace mpcmatch {

struct DealOptions {
  // The blocks that are in memory at once.
  uint64_t BlocksInFlight() const;
  // What is in memory besides, before it is cut (HeldText).
  uint64_t HeldMemory() const;

  TextId text = 0;
  BlockCutter::Options cutting;
  uint32_t replicas = 1;  // With none, the text is only measured.
  // The text is to be in a dataset: its blocks are made durable, and packed where that pays, and
  // its lines are counted.
  bool durable = false;
  bool check_utf8 = false;
  bool index = true;  // Durable blocks get a skip index where that pays.
};

// What is learnt of a text while it is dealt out.
struct TextTotals {
  uint64_t size = 0;
  uint64_t stored_size = 0;  // The files of its blocks, if it is durable.
  uint64_t records = 0;
  bool valid_utf8 = true;
  bool ends_in_break = false;
  Histogram histogram{};
};

// What one worker has got.
struct Hand {
  std::vector<uint32_t> blocks;  // Rising.
  bool lost = false;             // It stopped answering, and may hold blocks that are not listed.
};

// The worker, among so many, to which a block is offered first. Its other copies go to the next.
inline size_t FirstWorkerFor(BlockKey key, size_t workers) {
  return (key.text % workers + key.index) % workers;
}

// Cuts a text into blocks as it is written, encodes them, and deals them to the workers in turn,
// so that any stretch of the text is spread over all. It outlives the loss of a worker while every
// block still has a copy.
//
// For a dataset, one block is cut while the one before is encoded and the one before that is sent,
// each on a thread of its own.
class BlockDealer {
 public:
  struct Worker {
    std::string name;
    std::function<std::unique_ptr<BlockUpload>()> start_upload;  // Called if it gets a block.
  };
  struct Deal {
    TextTotals totals;
    std::vector<Hand> hands;  // One for each worker.
  };

  // `cancellation` must outlive this.
  BlockDealer(const DealOptions& options, std::vector<Worker> workers,
              const Cancellation& cancellation);

  TextSink& sink() { return held_ ? static_cast<TextSink&>(*held_) : cutter_; }
  absl::StatusOr<Deal> Finish();

 private:
  struct Parcel;

  absl::Status Put(const Block& block);
  void Encode(Parcel& parcel);
  absl::Status Send(Parcel& parcel);
  // Goes on without a worker that cannot be reached, if the blocks before number `dealt` have
  // other copies.
  absl::Status Survive(size_t worker, const absl::Status& outcome, uint32_t dealt);

  const DealOptions options_;
  const std::vector<Worker> workers_;
  const Cancellation& cancellation_;

  BlockCutter cutter_;
  std::optional<HeldText> held_;
  uint32_t blocks_ = 0;

  // Encode's.
  Utf8Validator utf8_;
  uint64_t line_feeds_ = 0;
  uint64_t stored_size_ = 0;

  // Send's.
  std::vector<std::unique_ptr<BlockUpload>> uploads_;
  std::vector<Hand> hands_;
  std::vector<uint32_t> copies_;  // By block.
  absl::Status last_loss_;

  // Destroying these waits for their threads. That of the second starts the first.
  std::future<absl::Status> sending_;
  std::future<absl::Status> encoding_;
};

}  // namespace mpcmatch
