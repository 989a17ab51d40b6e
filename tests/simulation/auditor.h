#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "tests/simulation/hosts.h"

namespace mpcmatch::sim {

// Compares the workers' disks with the catalog, behind the cluster's back.
class Auditor {
 public:
  // From now on, the run fails if a worker deletes a copy that a dataset still needs, or any
  // copy for a leader whose successor it has already served.
  explicit Auditor(Hosts& hosts);

  // Fails the run if a block of a dataset has no copy.
  void CheckNothingIsLost();
  // Empty if the disks hold each block of each dataset as often as they should, and nothing else.
  std::string Untidiness();

  // Flips a bit in one copy of a block that has others and has not been damaged before, if there is
  // such a block on `host`.
  bool DamageABlock(const std::string& host);

 private:
  // By the path of a block's file within a data directory.
  const std::map<std::string, uint64_t>& WantedCopies();
  std::vector<std::string> HoldersOf(const std::string& block);
  void CheckDeletion(const std::filesystem::path& path);

  Hosts& hosts_;
  std::map<std::string, uint64_t> wanted_;  // As of the last look at the catalog.
  std::set<std::string> damaged_;
  // The latest of any order to a process, and of an order of repair to a host.
  std::map<const Process*, uint64_t> epoch_served_;
  std::map<std::string, uint64_t> epoch_of_repair_;
};

}  // namespace mpcmatch::sim
