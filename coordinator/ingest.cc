#include "coordinator/ingest.h"

#include <algorithm>
#include <functional>
#include <vector>

#include "common/base/clock.h"
#include "common/base/log.h"
#include "common/base/utf8.h"
#include "common/block/cutter.h"
#include "common/block/limits.h"

namespace mpcmatch {
namespace {

// Deals blocks to the workers in turn, so that any stretch of the text is spread over all.
class BlockDealer {
 public:
  BlockDealer(StoredText& text, const Members& members, Cancellation& cancellation)
      : text_(text), cancellation_(cancellation) {
    for (const auto& [id, member] : members) targets_.push_back({id, member.link});
  }

  absl::Status Put(BlockEncoder& block) {
    const MachineId index = block.key().index;
    dealt_ = index + 1;
    const size_t first = text_.id % targets_.size() + index;
    uint32_t copies = 0;
    for (size_t i = 0; i < targets_.size() && copies < text_.facts.replicas; ++i) {
      Target& target = targets_[(first + i) % targets_.size()];
      if (target.lost) continue;
      if (target.upload == nullptr) target.upload = target.link->StartUpload(cancellation_);
      text_.holdings.Add(index, target.id);
      MPC_RETURN_IF_ERROR(Survive(target, target.upload->Put(block), /*before=*/index));
      if (!target.lost) ++copies;
    }
    return copies > 0 ? absl::OkStatus() : last_loss_;
  }

  absl::Status Commit(bool durable) {
    for (Target& target : targets_) {
      if (target.upload == nullptr) continue;
      MPC_RETURN_IF_ERROR(Survive(target, target.upload->Commit(durable), dealt_));
    }
    return absl::OkStatus();
  }

 private:
  struct Target {
    WorkerId id;
    std::shared_ptr<WorkerLink> link;
    std::unique_ptr<BlockUpload> upload;
    bool lost = false;
  };

  // Goes on without a worker that cannot be reached, if the blocks `before` have other copies.
  absl::Status Survive(Target& target, const absl::Status& outcome, MachineId before) {
    MPC_RETURN_IF_ERROR(cancellation_.status());
    if (outcome.ok()) return outcome;
    last_loss_ =
        Annotate(ForTheCaller(outcome), Cat("storing blocks on worker ", WorkerName(target.id)));
    if (!absl::IsUnavailable(outcome)) return last_loss_;
    LogWarning(last_loss_.message());
    target.lost = true;
    target.upload = nullptr;
    text_.holdings.Replace(target.id, {});
    for (MachineId block = 0; block < before; ++block) {
      if (text_.holdings.Of(block).empty()) return last_loss_;
    }
    return absl::OkStatus();
  }

  StoredText& text_;
  Cancellation& cancellation_;
  std::vector<Target> targets_;
  MachineId dealt_ = 0;
  absl::Status last_loss_;
};

// Workers that start with the coordinator, or lost it for a moment, are up within two seconds.
absl::StatusOr<Members> AwaitWorkers(Cluster& cluster, const IngestOptions& options,
                                     const Cancellation& cancellation) {
  const absl::Duration deadline = SteadyNow() + absl::Seconds(3);
  Members members;
  const uint32_t replicas = options.replicas;
  const uint32_t wanted =
      std::max(replicas, options.durable && replicas == 0 ? cluster.DefaultReplicas() : 1);
  while ((members = cluster.Up()).size() < wanted) {
    if (SteadyNow() > deadline) {
      if (members.empty()) return absl::UnavailableError("no workers are up; start an mpc-worker");
      if (!options.needs_all_replicas) break;
      return absl::FailedPreconditionError(
          Cat(replicas, " replicas need as many workers, but the number up is ", members.size(),
              "; start more, or lower --replicas"));
    }
    if (!cancellation.Sleep(absl::Milliseconds(100))) return cancellation.status();
  }
  return members;
}

class CuttingIngestion final : public Ingestion {
 public:
  CuttingIngestion(Cluster& cluster, const IngestOptions& options, const Members& members,
                   std::shared_ptr<StoredText> text, MemoryBudget::Reservation buffer,
                   Cancellation& cancellation)
      : options_(options),
        cancellation_(cancellation),
        buffer_(std::move(buffer)),
        text_(std::move(text)),
        dealer_(*text_, members, cancellation),
        cutter_({options.block_size, lines(), options.keep_empty, options.continues_section},
                std::bind_front(&CuttingIngestion::Put, this)) {
    text_->facts.format = options.format;
    text_->facts.replicas = options.replicas > 0 ? options.replicas : cluster.DefaultReplicas();
  }

  TextSink& sink() override { return cutter_; }

  absl::StatusOr<std::shared_ptr<StoredText>> Finish() override {
    MPC_ASSIGN_OR_RETURN(const BlockCutter::Totals totals, cutter_.Finish());
    MPC_RETURN_IF_ERROR(dealer_.Commit(options_.durable));

    TextFacts& facts = text_->facts;
    facts.layout = {totals.size, options_.block_size};
    const bool open_line = totals.size > 0 && !totals.ends_in_line_feed;
    facts.records = lines() ? line_feeds_ + (open_line ? 1 : 0) : totals.sections;
    facts.valid_utf8 = utf8_.valid();
    facts.ends_in_break = lines() && totals.ends_in_line_feed;
    facts.histogram = totals.histogram;
    return text_;
  }

 private:
  bool lines() const { return options_.format == v1::FORMAT_LINES; }

  absl::Status Put(const Block& block) {
    if (blocks_ == kMaxBlocks) {
      return absl::InvalidArgumentError(
          Cat("the text is past the limit of ", kMaxBlocks, " blocks; use a larger --block-size"));
    }
    BlockEncoder encoder({text_->id, blocks_++}, block);
    if (options_.check_utf8) utf8_.Feed(block.text);
    if (options_.durable) line_feeds_ += encoder.LineFeeds();
    return options_.measure_only ? cancellation_.status() : dealer_.Put(encoder);
  }

  const IngestOptions options_;
  Cancellation& cancellation_;
  const MemoryBudget::Reservation buffer_;  // For the block being cut.
  const std::shared_ptr<StoredText> text_;
  BlockDealer dealer_;
  BlockCutter cutter_;
  Utf8Validator utf8_;
  MachineId blocks_ = 0;
  uint64_t line_feeds_ = 0;
};

}  // namespace

absl::StatusOr<IngestOptions> Resolve(IngestOptions options) {
  if (options.format == v1::FORMAT_UNSPECIFIED) options.format = v1::FORMAT_RAW;
  if (options.block_size == 0) options.block_size = kDefaultBlockSize;
  if (!v1::Format_IsValid(options.format)) return absl::InvalidArgumentError("unknown format");
  if (options.block_size > kMaxBlockSize) {
    return absl::InvalidArgumentError(
        Cat("the block size is past the limit of ", FormatSize(kMaxBlockSize)));
  }
  return options;
}

absl::StatusOr<std::unique_ptr<Ingestion>> Ingestion::Start(Cluster& cluster,
                                                            const IngestOptions& options,
                                                            Cancellation& cancellation) {
  auto buffer = cluster.Memory().Reserve(options.block_size);
  if (!buffer.ok()) {
    return absl::ResourceExhaustedError(Cat(
        "the blocks being cut would pass the coordinator's limit of ",
        FormatSize(cluster.Memory().limit()), "; try again later, or use a smaller --block-size"));
  }
  Members members;
  if (!options.measure_only) {
    MPC_ASSIGN_OR_RETURN(members, AwaitWorkers(cluster, options, cancellation));
  }
  MPC_ASSIGN_OR_RETURN(auto text, cluster.NewText(options.durable));
  return std::make_unique<CuttingIngestion>(cluster, options, members, std::move(text),
                                            *std::move(buffer), cancellation);
}

absl::StatusOr<std::shared_ptr<StoredText>> Ingest(Cluster& cluster, const IngestOptions& options,
                                                   const TextWriter& write,
                                                   Cancellation& cancellation) {
  MPC_ASSIGN_OR_RETURN(const auto ingestion, Ingestion::Start(cluster, options, cancellation));
  MPC_RETURN_IF_ERROR(write(ingestion->sink()));
  return ingestion->Finish();
}

}  // namespace mpcmatch
