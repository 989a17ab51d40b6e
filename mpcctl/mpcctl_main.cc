#include "mpcctl/commands/commands.h"
#include "mpcctl/commands/signals.h"

int main(int argc, char** argv) {
  mpcmatch::PrepareProcess();
  return static_cast<int>(mpcmatch::RunCommandLine({argv + 1, argv + argc}));
}
