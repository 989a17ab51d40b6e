#pragma once

#include "coordinator/cluster.h"
#include "coordinator/job_table.h"
#include "coordinator/search_call.h"

namespace mpcmatch {

// Parses the pattern, and searches the dataset, or else the text, whole or as it streams in.
// A bad pattern, or one that a forced algorithm cannot take, is refused before the text is read.
absl::Status ServeSearch(Cluster& cluster, JobTable& jobs, const SearchCall& call);

}  // namespace mpcmatch
