#include <cstdlib>

#include "mpcctl/commands/commands.h"
#include "mpcctl/commands/connect.h"
#include "mpcctl/commands/signals.h"

int main(int argc, char** argv) {
  mpcmatch::PrepareProcess();
  const auto status = static_cast<int>(mpcmatch::RunCommandLine({argv + 1, argv + argc}));
  if (mpcmatch::HasConnected()) std::quick_exit(status);
  return status;
}
