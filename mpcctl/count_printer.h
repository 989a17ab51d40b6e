#pragma once

#include <memory>
#include <vector>

#include "mpcctl/printer.h"
#include "mpcctl/text_source.h"

namespace mpcmatch {

// A row for each pattern, file or record: its name and its count. `files`, unless it is null, says
// which sections make a file, and must be complete before the first count comes.
// REQUIRES: kTsv or kJsonl.
std::unique_ptr<Printer> MakeCountPrinter(const PrintOptions& options, v1::CountBy by,
                                          const std::vector<FileStart>* files, Output& output);

}  // namespace mpcmatch
