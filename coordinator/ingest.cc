#include "coordinator/ingest.h"

#include <algorithm>
#include <vector>

#include "common/base/clock.h"

namespace mpcmatch {
namespace {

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

DealOptions DealOptionsFor(const IngestOptions& options) {
  return {.cutting = {options.block_size, options.format == v1::FORMAT_LINES, options.keep_empty,
                      options.continues_section, options.stored_before},
          .durable = options.durable,
          .check_utf8 = options.check_utf8,
          .index = options.index};
}

std::vector<BlockDealer::Worker> WorkersToDealTo(const Members& members,
                                                 Cancellation& cancellation) {
  std::vector<BlockDealer::Worker> workers;
  for (const auto& [id, member] : members) {
    workers.push_back({WorkerName(id), [link = member.link, &cancellation] {
                         return link->StartUpload(cancellation);
                       }});
  }
  return workers;
}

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

absl::StatusOr<Destination> PrepareText(Cluster& cluster, const IngestOptions& options,
                                        const Cancellation& cancellation) {
  Destination destination;
  if (!options.measure_only) {
    MPC_ASSIGN_OR_RETURN(destination.workers, AwaitWorkers(cluster, options, cancellation));
  }
  MPC_ASSIGN_OR_RETURN(destination.text, cluster.NewText(options.durable));
  destination.text->facts = {
      .format = options.format,
      .layout = {0, options.block_size},
      .replicas = options.replicas > 0 ? options.replicas : cluster.DefaultReplicas(),
      .index = options.index};
  return destination;
}

void RecordDeal(const BlockDealer::Deal& deal, const Destination& destination) {
  StoredText& text = *destination.text;
  text.facts.layout.text_size = deal.totals.size;
  text.facts.stored_size = deal.totals.stored_size;
  text.facts.records = deal.totals.records;
  text.facts.valid_utf8 = deal.totals.valid_utf8;
  text.facts.ends_in_break = deal.totals.ends_in_break;
  text.facts.histogram = deal.totals.histogram;
  // The worker to which a block went first is to serve it, so that the workers serve in turn too.
  for (const bool first : {true, false}) {
    size_t place = 0;
    for (const auto& [id, member] : destination.workers) {
      if (deal.hands[place].lost) text.holdings.SetDoubt(id, true);
      for (const MachineId block : deal.hands[place].blocks) {
        if (first == (FirstWorkerFor({text.id, block}, deal.hands.size()) == place)) {
          text.holdings.Add(block, id);
        }
      }
      ++place;
    }
  }
}

absl::StatusOr<std::unique_ptr<Ingestion>> Ingestion::Start(Cluster& cluster,
                                                            const IngestOptions& options,
                                                            Cancellation& cancellation) {
  DealOptions dealing = DealOptionsFor(options);
  auto buffers = cluster.Memory().Reserve(dealing.BlocksInFlight() * options.block_size +
                                          dealing.HeldMemory());
  if (!buffers.ok()) {
    return absl::ResourceExhaustedError(Cat(
        "the blocks being cut would pass the coordinator's limit of ",
        FormatSize(cluster.Memory().limit()), "; try again later, or use a smaller --block-size"));
  }
  MPC_ASSIGN_OR_RETURN(Destination destination, PrepareText(cluster, options, cancellation));
  dealing.text = destination.text->id;
  dealing.replicas = options.measure_only ? 0 : destination.text->facts.replicas;
  return std::make_unique<Ingestion>(std::move(destination), dealing, *std::move(buffers),
                                     cancellation);
}

Ingestion::Ingestion(Destination destination, const DealOptions& options,
                     MemoryBudget::Reservation buffers, Cancellation& cancellation)
    : destination_(std::move(destination)),
      buffers_(std::move(buffers)),
      dealer_(options, WorkersToDealTo(destination_.workers, cancellation), cancellation) {}

absl::StatusOr<std::shared_ptr<StoredText>> Ingestion::Finish() {
  MPC_ASSIGN_OR_RETURN(const BlockDealer::Deal deal, dealer_.Finish());
  RecordDeal(deal, destination_);
  return destination_.text;
}

absl::StatusOr<std::shared_ptr<StoredText>> Ingest(Cluster& cluster, const IngestOptions& options,
                                                   const TextWriter& write,
                                                   Cancellation& cancellation) {
  MPC_ASSIGN_OR_RETURN(const auto ingestion, Ingestion::Start(cluster, options, cancellation));
  MPC_RETURN_IF_ERROR(write(ingestion->sink()));
  return ingestion->Finish();
}

}  // namespace mpcmatch
