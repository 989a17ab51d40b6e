#pragma once

#include <memory>

#include "common/input/sequence_origins.h"
#include "mpcctl/printer.h"

namespace mpcmatch {

// A row of a name and a count for each pattern, file or record. Counts by section are added up for
// the files that `origins`, which may be null, knows. REQUIRES: kTsv or kJsonl.
std::unique_ptr<Printer> MakeCountPrinter(const PrintOptions& options, v1::CountBy by,
                                          const SequenceOrigins* origins, Output& output);

}  // namespace mpcmatch
