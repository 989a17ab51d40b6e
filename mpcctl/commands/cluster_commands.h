// The commands that look after a cluster. Each REQUIRES the operands that its Command asks for.
#pragma once

#include "mpcctl/commands/commands.h"

namespace mpcmatch {

absl::StatusOr<ExitStatus> RunLoad(const Arguments& arguments);
absl::StatusOr<ExitStatus> RunDatasets(const Arguments& arguments);
absl::StatusOr<ExitStatus> RunDrop(const Arguments& arguments);
absl::StatusOr<ExitStatus> RunJobs(const Arguments& arguments);
absl::StatusOr<ExitStatus> RunCancel(const Arguments& arguments);
absl::StatusOr<ExitStatus> RunStatus(const Arguments& arguments);

}  // namespace mpcmatch
