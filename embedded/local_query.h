#pragma once

#include <memory>

#include "coordinator/in_place_worker.h"

namespace mpcmatch {

// Puts a query in the form that a worker holds, within `memory`, which must outlive the result.
absl::StatusOr<std::unique_ptr<InPlaceQuery>> MakeLocalQuery(const PlannedQuery& query,
                                                             const Histogram& histogram,
                                                             MemoryBudget& memory);

}  // namespace mpcmatch
