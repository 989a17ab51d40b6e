#pragma once

#include <memory>

#include "mpcctl/output/printer.h"

namespace mpcmatch {

// A row of a name and a count for each pattern, file or record. The counts of a file's sequences
// are added up. REQUIRES: kTsv or kJsonl.
std::unique_ptr<Printer> MakeCountPrinter(const PrintOptions& options, v1::CountBy by,
                                          Output& output);

}  // namespace mpcmatch
