#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "client/client.h"
#include "tests/simulation/faults.h"

namespace mpcmatch::sim {

// Clients that append to datasets, search them and drop them through the real client library, and
// check every answer against what they have been told.
class Workload {
 public:
  // Starts the clients.
  Workload(const std::string& coordinators, const Faults& faults);

  // Lets each client finish its request.
  void Stop();
  // Empty if every dataset gives its whole answer to every search, and no other is left.
  std::string Shortcoming();

  // How the requests ended.
  const std::map<std::string, int>& tally() const { return tally_; }

 private:
  // One record, named by its number in the dataset.
  struct Append {
    std::string text;
    bool known_stored = false;  // It was acknowledged, or has been in an answer.
  };
  struct Dataset {
    std::string name;
    uint32_t replicas = 0;
    std::deque<Append> appends;
    bool retired = false;  // It may have been dropped.
  };
  // The matches of each record, by its name.
  using Rows = std::vector<std::pair<std::string, std::vector<std::pair<uint64_t, uint64_t>>>>;

  void Write(uint32_t replicas);
  void Read();
  void AppendTo(Dataset& dataset);
  absl::Status SearchDataset(Dataset& dataset, size_t search);
  void SearchOwnText();
  absl::Status Search(size_t search, const std::string& dataset, const std::string& text,
                      Rows& rows);
  // Makes a request, and checks that it ends in time, and with a clear error if any.
  absl::Status Request(const std::string& what, const std::function<absl::Status(Client&)>& make);

  const Faults& faults_;
  std::vector<std::unique_ptr<Client>> clients_;  // One for each route of a load.
  std::deque<Dataset> datasets_;
  std::array<Dataset*, 2> current_{};  // Those being written, with one replica and with two.
  std::set<uint64_t> job_ids_;
  std::map<std::string, int> tally_;
  bool stopping_ = false;
  std::vector<Fiber*> fibers_;
};

}  // namespace mpcmatch::sim
