// The limits that Linux control groups put on this process, as a container, a systemd unit or a
// Slurm job has them. /proc/self/cgroup names the process's group in each hierarchy, and
// /proc/self/mountinfo says where that is to be seen. The limits of a group's ancestors bind too.
#pragma once

#include <cstdint>
#include <string>

namespace mpcmatch {

// Each is UINT64_MAX if there is none, or if it cannot be read.
struct CgroupLimits {
  uint64_t memory = UINT64_MAX;      // In bytes.
  uint64_t processors = UINT64_MAX;  // The quota of processor time, rounded up.
};

// Reads both version 1 and version 2. `root` is put before every path.
CgroupLimits ReadCgroupLimits(const std::string& root);

// The limits of this process, as they were at the first call.
const CgroupLimits& OwnCgroupLimits();

}  // namespace mpcmatch
