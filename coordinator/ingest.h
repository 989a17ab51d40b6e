#pragma once

#include <cstdint>
#include <memory>

#include "common/api/searcher.h"
#include "coordinator/cluster.h"

namespace mpcmatch {

struct IngestOptions {
  v1::Format format = v1::FORMAT_UNSPECIFIED;
  uint64_t block_size = 0;  // Zero for the default.
  uint32_t replicas = 0;    // Zero for the default.
  // Fail if fewer workers are up than `replicas`, rather than leave the other copies to repair.
  bool needs_all_replicas = false;
  // The text is to be in a dataset: its blocks are made durable, and its lines are counted.
  bool durable = false;
  bool check_utf8 = false;
  bool measure_only = false;  // Learn the facts, and store nothing.
  // As in BlockCutter::Options.
  bool keep_empty = false;
  bool continues_section = false;
};

// Fills in the default format and block size, and refuses values that make no sense.
absl::StatusOr<IngestOptions> Resolve(IngestOptions options);

// Cuts a text into blocks as it is written, and deals them out to the workers that are up. It
// outlives the loss of a worker while every block still has a copy. If it is destroyed before
// Finish, the workers delete whatever they got.
class Ingestion {
 public:
  // REQUIRES: `options` came from Resolve, and the other two outlive the result.
  static absl::StatusOr<std::unique_ptr<Ingestion>> Start(Cluster& cluster,
                                                          const IngestOptions& options,
                                                          Cancellation& cancellation);
  virtual ~Ingestion() = default;

  virtual TextSink& sink() = 0;
  virtual absl::StatusOr<std::shared_ptr<StoredText>> Finish() = 0;
};

// A whole Ingestion of what `write` produces.
absl::StatusOr<std::shared_ptr<StoredText>> Ingest(Cluster& cluster, const IngestOptions& options,
                                                   const TextWriter& write,
                                                   Cancellation& cancellation);

}  // namespace mpcmatch
