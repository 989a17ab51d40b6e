#include "mpcctl/commands.h"
#include "mpcctl/signals.h"

int main(int argc, char** argv) {
  mpcmatch::PrepareProcess();
  return static_cast<int>(mpcmatch::RunCommandLine({argv + 1, argv + argc}));
}
