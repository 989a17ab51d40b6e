#pragma once

#include <memory>

#include "common/api/searcher.h"
#include "coordinator/cluster.h"
#include "coordinator/job_table.h"

namespace mpcmatch {

// A search as it reaches the coordinator. The references must outlive the call.
struct SearchCall {
  const v1::SearchRequest& request;
  const SearchInput& input;
  std::shared_ptr<StoredText> dataset;  // Null to search the text of the request and the input.
  const EventHandler& emit;
  Cancellation& cancellation;
};

// Parses the pattern, stores the text if there is one, plans, queues and runs the job.
// A bad pattern, or one that a forced algorithm cannot take, is refused before the text is read.
absl::Status ServeSearch(Cluster& cluster, JobTable& jobs, const SearchCall& call);

// Ignoring an option of a later release would answer another question than the one that was asked.
absl::Status CheckFieldsAreKnown(const google::protobuf::Message& request);

}  // namespace mpcmatch
