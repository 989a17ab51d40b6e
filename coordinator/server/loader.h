// What a load means for the datasets: the checks before its text is stored, and the commit after.
#pragma once

#include <memory>
#include <string>

#include "coordinator/ingest.h"
#include "coordinator/server/datasets.h"

namespace mpcmatch {

struct LoadPlan {
  std::string caller;  // For the log.
  v1::LoadHeader header;
  IngestOptions options;  // How to store the text.
};

// How to store a further segment of `dataset`. While a worker is down it may get too few copies,
// and repair then makes the others.
IngestOptions OptionsForSegmentOf(const Dataset& dataset);

// Refuses a load that the caller has no right to, or that could not be committed as the datasets
// are now.
absl::StatusOr<LoadPlan> PlanLoad(const Caller& caller, const v1::LoadHeader& header,
                                  const Datasets& datasets);

// Makes `text`, which is durable, a new dataset, or puts it in place of one, or after one.
absl::StatusOr<Datasets::Snapshot> CommitLoad(const LoadPlan& plan,
                                              const std::shared_ptr<StoredText>& text,
                                              Datasets& datasets);

}  // namespace mpcmatch
