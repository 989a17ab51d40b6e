// The disks of the simulated hosts. Each is the folder of its host's name in the current one, so
// the real code reads and writes real files. What is simulated is how long a sync takes, whether it
// works, and what a loss of power leaves of the files that had none.
#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include <absl/time/time.h>

namespace mpcmatch::sim {

// The counts are of the faults that are in force.
struct Disk {
  int full = 0;
  int failing = 0;  // A sync gives EIO.
  int stuck = 0;    // A sync does not return.
};

// Call Notify on it after a change.
Disk& DiskOf(const std::string& host);

// Whether the file would outlast a loss of power.
bool IsDurable(const std::filesystem::path& path);

// Loses or cuts short some of what was not durable. REQUIRES: the host's process is dead.
void LosePower(const std::string& host);

// `watch` is shown each file that a process is about to delete.
void WatchDeletions(std::function<void(const std::filesystem::path&)> watch);

}  // namespace mpcmatch::sim
