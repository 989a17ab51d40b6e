// The tables of the catalog, which docs/storage.md describes.
#pragma once

#include <cstdint>

#include "coordinator/catalog/database.h"

namespace mpcmatch {

// Gives a new catalog its tables, or brings those of an earlier format version up to date, all or
// nothing. One of a later version is refused untouched.
absl::Status PrepareCatalog(Database& database);

// Makes `target` the catalog of the cluster that `source` describes, all or nothing. It is refused
// if a worker has ever joined by it. REQUIRES: both have been prepared.
absl::Status CopyCatalog(Database& source, Database& target);

}  // namespace mpcmatch
