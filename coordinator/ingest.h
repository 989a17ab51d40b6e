#pragma once

#include <cstdint>
#include <memory>

#include "common/api/searcher.h"
#include "common/block/dealer.h"
#include "coordinator/cluster.h"

namespace mpcmatch {

struct IngestOptions {
  v1::Format format = v1::FORMAT_UNSPECIFIED;
  uint64_t block_size = 0;  // Zero for the default.
  uint32_t replicas = 0;    // Zero for the default.
  // Fail if fewer workers are up than `replicas`, rather than leave the other copies to repair.
  bool needs_all_replicas = false;
  // As in DealOptions.
  bool durable = false;
  bool check_utf8 = false;
  bool index = true;
  bool measure_only = false;  // Learn the facts, and store nothing.
  // As in BlockCutter::Options.
  bool keep_empty = false;
  bool continues_section = false;
  bool stored_before = false;
};

// Fills in the default format and block size, and refuses values that make no sense.
absl::StatusOr<IngestOptions> Resolve(IngestOptions options);

// A text that is about to be stored, and the workers that are up for it. If the text dies, they
// delete whatever they got.
struct Destination {
  std::shared_ptr<StoredText> text;  // It has its format, block size and replicas.
  Members workers;
};

// Waits a little for workers that are missing. REQUIRES: `options` came from Resolve.
absl::StatusOr<Destination> PrepareText(Cluster& cluster, const IngestOptions& options,
                                        const Cancellation& cancellation);

// Completes the facts and the holdings of the text. `deal` has a hand for each of the workers.
void RecordDeal(const BlockDealer::Deal& deal, const Destination& destination);

// Stores a text that passes through the coordinator.
class Ingestion {
 public:
  // REQUIRES: `options` came from Resolve, and the other two outlive the result.
  static absl::StatusOr<std::unique_ptr<Ingestion>> Start(Cluster& cluster,
                                                          const IngestOptions& options,
                                                          Cancellation& cancellation);

  Ingestion(Destination destination, const DealOptions& options, MemoryBudget::Reservation buffers,
            Cancellation& cancellation);

  TextSink& sink() { return dealer_.sink(); }
  absl::StatusOr<std::shared_ptr<StoredText>> Finish();

 private:
  const Destination destination_;
  const MemoryBudget::Reservation buffers_;  // For the blocks on their way.
  BlockDealer dealer_;
};

// A whole Ingestion of what `write` produces.
absl::StatusOr<std::shared_ptr<StoredText>> Ingest(Cluster& cluster, const IngestOptions& options,
                                                   const TextWriter& write,
                                                   Cancellation& cancellation);

}  // namespace mpcmatch
