// The work of each call that Python can make. Options arrive as the flags of mpcctl, so that they
// mean the same in both.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "client/client.h"
#include "mpcctl/arguments/arguments.h"
#include "python/native/call.h"

namespace mpcmatch::python {

struct SearchOrder {
  Arguments arguments;                       // Of `submit`.
  std::vector<std::string> listed_patterns;  // As for ReadSearchFlags.
  std::vector<std::string> pattern_names;    // One for each of those, or none.
  std::shared_ptr<Client> client;            // Null for an embedded search.
};

// Gives the call its rows. The report is the plan for --explain. Otherwise it is JSON: a line of
// statistics, and for --count-by a line for each count.
absl::StatusOr<std::string> Search(SearchOrder order, Call& call);

// `arguments` are those of `load`. The report is the dataset, as JSON.
absl::StatusOr<std::string> Load(const Arguments& arguments, Client& client, Call& call);

// Runs `datasets`, `jobs`, `status`, `drop` or `cancel`. The report is JSON, or empty.
absl::StatusOr<std::string> Manage(const std::string& command, const Arguments& arguments,
                                   Client& client);

}  // namespace mpcmatch::python
