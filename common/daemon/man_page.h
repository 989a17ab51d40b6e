#pragma once

#include <string>

#include "common/daemon/flags.h"

namespace CLI {
class App;
}  // namespace CLI

namespace mpcmatch {

// The man page of a daemon. Its flags are those of `app`, which also prints --help.
//
// A page is made on one host and read on others. So a flag whose default depends on the host says
// "by default" and the rule in its help, and the page then leaves out the value.
std::string DaemonManPage(const DaemonProgram& program, const CLI::App& app);

}  // namespace mpcmatch
