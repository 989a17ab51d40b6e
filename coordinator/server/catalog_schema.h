#pragma once

#include <string>

#include "coordinator/server/database.h"

namespace mpcmatch {

// Gives a new catalog its tables, or brings those of an earlier format version up to date, all or
// nothing. One of a later version is refused untouched; `path` names it in that error.
// docs/storage.md describes the tables.
absl::Status PrepareCatalog(Database& database, const std::string& path);

}  // namespace mpcmatch
