#include "mpcctl/output/warnings.h"

#include "mpcctl/output/output.h"
#include "mpcctl/output/progress.h"

namespace mpcmatch {
namespace {

bool warnings_are_silenced = false;

}  // namespace

void PrintWarning(std::string_view message) {
  if (warnings_are_silenced) return;
  EraseProgressBar();
  PrintMessage(Cat("warning: ", message));
}

void SilenceWarnings() { warnings_are_silenced = true; }

}  // namespace mpcmatch
