#include "coordinator/server/leased_text.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "common/base/random_id.h"
#include "common/block/limits.h"

namespace mpcmatch {
namespace {

std::string NewSecret() {
  return Cat(absl::Hex(RandomId(), absl::kZeroPad16), absl::Hex(RandomId(), absl::kZeroPad16));
}

absl::StatusOr<TextTotals> CheckTotals(const load::Totals& given, uint64_t block_size) {
  TextTotals totals{.size = given.size(),
                    .stored_size = given.stored_size(),
                    .records = given.records(),
                    .valid_utf8 = given.valid_utf8()};
  if (given.size() > kMaxBlocks * block_size ||
      std::cmp_not_equal(given.histogram_size(), totals.histogram.size()) ||
      std::ranges::max(given.histogram()) > given.size()) {
    return absl::InvalidArgumentError("the totals of the text make no sense");
  }
  std::ranges::copy(given.histogram(), totals.histogram.begin());
  return totals;
}

// Checks that the blocks which the workers have make one text.
class BlockCensus {
 public:
  explicit BlockCensus(const Layout& layout) : layout_(layout), hashes_(layout.machines()) {}

  absl::Status Add(const cluster::BlockList& list) {
    if (list.sizes_size() != list.indexes_size() || list.hashes_size() != list.indexes_size()) {
      return absl::InternalError("a worker's list of blocks is malformed");
    }
    for (int i = 0; i < list.indexes_size(); ++i) {
      const MachineId block = list.indexes(i);
      if (block >= hashes_.size() || list.sizes(i) != layout_.End(block) - layout_.Begin(block)) {
        return absl::InvalidArgumentError(Cat("block ", block, " does not fit the text's size"));
      }
      if (std::exchange(hashes_[block], list.hashes(i)).value_or(list.hashes(i)) !=
          list.hashes(i)) {
        return absl::InvalidArgumentError(Cat("the copies of block ", block, " differ"));
      }
    }
    return absl::OkStatus();
  }

  bool complete() const {
    return std::ranges::all_of(hashes_, [](const auto& hash) { return hash.has_value(); });
  }

 private:
  const Layout layout_;
  std::vector<std::optional<uint64_t>> hashes_;  // By block.
};

}  // namespace

absl::StatusOr<LeasedText> LeasedText::Start(DaemonCluster& cluster, const IngestOptions& options,
                                             Cancellation& cancellation) {
  MPC_ASSIGN_OR_RETURN(const Destination candidates, PrepareText(cluster, options, cancellation));
  struct Offer {
    WorkerId worker;
    std::string secret;
    std::unique_ptr<WorkerLease> lease;
  };
  cluster::LeaseTerms terms;
  terms.set_text(candidates.text->id);
  terms.set_block_size(options.block_size);
  terms.set_lines(options.format == v1::FORMAT_LINES);
  std::vector<Offer> offers;
  for (const auto& [id, member] : candidates.workers) {
    terms.set_secret(NewSecret());
    offers.push_back(
        {id, terms.secret(), DaemonCluster::LinkOf(member).StartLease(terms, cancellation)});
  }

  LeasedText leased;
  leased.destination_.text = candidates.text;
  absl::Status last_loss;
  for (Offer& offer : offers) {
    if (const absl::Status granted = offer.lease->AwaitGrant(); !granted.ok()) {
      MPC_RETURN_IF_ERROR(TolerateLoss(granted, WorkerName(offer.worker), last_loss));
      continue;
    }
    const Member& member = candidates.workers.at(offer.worker);
    leased.destination_.workers[offer.worker] = member;
    leased.leases_.push_back(std::move(offer.lease));
    load::LeasedWorker& worker = *leased.lease_.add_workers();
    worker.set_name(WorkerName(offer.worker));
    worker.set_address(member.address);
    worker.set_secret(offer.secret);
  }
  if (leased.leases_.empty()) return last_loss;
  leased.lease_.set_text(candidates.text->id);
  leased.lease_.set_format(options.format);
  leased.lease_.set_block_size(options.block_size);
  leased.lease_.set_replicas(candidates.text->facts.replicas);
  leased.lease_.set_check_utf8(options.check_utf8);
  leased.lease_.set_index(options.index);
  return leased;
}

absl::StatusOr<std::shared_ptr<StoredText>> LeasedText::Seal(const load::Totals& totals) {
  BlockDealer::Deal deal;
  MPC_ASSIGN_OR_RETURN(deal.totals, CheckTotals(totals, lease_.block_size()));
  for (const std::unique_ptr<WorkerLease>& lease : leases_) lease->Seal();
  BlockCensus census({deal.totals.size, lease_.block_size()});
  absl::Status last_loss = absl::InvalidArgumentError("a block has reached no worker");
  for (const auto& [id, member] : destination_.workers) {
    const absl::StatusOr<cluster::BlockList> list = leases_[deal.hands.size()]->AwaitBlocks();
    MPC_RETURN_IF_ERROR(list.ok() ? census.Add(*list)
                                  : TolerateLoss(list.status(), WorkerName(id), last_loss));
    Hand& hand = deal.hands.emplace_back(Hand{.lost = !list.ok()});
    if (list.ok()) hand.blocks.assign(list->indexes().begin(), list->indexes().end());
  }
  if (!census.complete()) return last_loss;
  RecordDeal(deal, destination_);
  return destination_.text;
}

}  // namespace mpcmatch
