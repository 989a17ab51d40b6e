#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "common/api/searcher.h"

namespace mpcmatch {

// Zero leaves a setting at its default.
struct EmbeddedOptions {
  size_t workers = 0;
  size_t threads = 0;         // Of each worker.
  uint64_t memory_limit = 0;  // Of each worker.
  // If it comes, the searches stop and return its reason. It must outlive them.
  Cancellation* cancellation = nullptr;
};

// A coordinator and its workers inside this process, with no port and no file left behind.
// It has no datasets. Parts of the text that come by AppendMapped are searched where they lie.
std::unique_ptr<Searcher> MakeEmbeddedCluster(const EmbeddedOptions& options);

}  // namespace mpcmatch
