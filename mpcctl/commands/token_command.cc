#include "mpcctl/commands/token_command.h"

#include <fcntl.h>

#include "common/base/file.h"
#include "common/rpc/access_list.h"
#include "mpcctl/output/output.h"

namespace mpcmatch {

absl::StatusOr<ExitStatus> RunToken(const Arguments& arguments) {
  if (!arguments.Has(flag::kAccess)) {
    return absl::InvalidArgumentError("--access must name the file that is to list the token");
  }
  Caller caller{.name = arguments.operands().front()};
  for (const auto& [given, glob] : arguments.repeated()) {
    caller.grants.push_back({given == &flag::kRead ? Right::kRead : Right::kWrite, glob});
  }
  const std::string token = NewToken();
  MPC_ASSIGN_OR_RETURN(const std::string line, AccessList::LineFor(caller, token));

  MPC_ASSIGN_OR_RETURN(const File file,
                       File::Open(arguments.Text(flag::kAccess), O_RDWR | O_CREAT | O_APPEND));
  // A coordinator would refuse the whole file, and it may be another one that was named by mistake.
  MPC_ASSIGN_OR_RETURN(const std::string earlier, file.ReadAll());
  MPC_RETURN_IF_ERROR(Annotate(AccessList::Parse(earlier).status(), file.path()));
  MPC_RETURN_IF_ERROR(file.Write(earlier.empty() || earlier.ends_with('\n') ? line : "\n" + line));
  MPC_RETURN_IF_ERROR(PrintResult(token + "\n"));
  return ExitStatus::kSuccess;
}

}  // namespace mpcmatch
