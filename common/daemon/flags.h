// The command line of a daemon. It keeps CLI11, which is slow to compile, out of other files.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "common/base/status.h"
#include "common/rpc/access.h"

namespace mpcmatch {

// What both daemons take.
struct DaemonFlags {
  std::string listen;
  std::string http_listen;
  std::string data_dir;
  Access access;
  bool insecure = false;  // Lets it listen beyond loopback without a token.
};

struct Flag {
  std::string name;
  std::string value_name;
  std::string help;
  // Holds the default, and then the value. A number is positive; a uint64_t is a size.
  std::variant<std::string*, uint32_t*, uint64_t*> value;
};

struct DaemonProgram {
  std::string name;
  std::string summary;
  std::string examples;
  std::vector<Flag> flags;  // Besides the common ones.
};

// Reads the command line into `common` and the program's flags, sets up logging and signals, and
// calls `run`. Returns the exit status: 2, after one line on standard error, for any error.
int DaemonMain(int argc, char** argv, const DaemonProgram& program, DaemonFlags& common,
               const std::function<absl::Status()>& run);

}  // namespace mpcmatch
