#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "common/api/searcher.h"
#include "common/rpc/access.h"

namespace mpcmatch {

// How the text of a load reaches the workers.
enum class LoadRoute {
  kAuto,         // Straight, if all of them can be reached, and else through the coordinator.
  kDirect,       // Straight, or the load fails.
  kCoordinator,  // Through the coordinator.
};

struct ClientOptions {
  // The coordinator's. If there are standbys, list all, with commas between them.
  std::string address = "127.0.0.1:7070";
  Access access;
  // For each call. By default searches, loads and DropOlder have none, and other calls ten seconds.
  std::optional<std::chrono::milliseconds> timeout;
  // Turns off gRPC's own log, in the whole process: it only repeats the errors that are returned.
  bool silence_grpc = false;
  LoadRoute load_route = LoadRoute::kAuto;
};

// A connection to a cluster. Thread-safe. Errors keep the API's status codes, and one from the
// network names the address and the cause in a line.
//
// With several coordinators, each call goes to the one that leads, and waits up to 20 s for one to
// do so. A call that changes nothing, and whose input is not read from a TextWriter or a
// StreamWriter, goes on with the next leader if that one is lost. For a search, the events are
// then still those of one answer, with no row lost or repeated.
class Client final : public Searcher {
 public:
  // Reads the files that `options.access` names. The first call connects.
  static absl::StatusOr<std::unique_ptr<Client>> Create(const ClientOptions& options);
  ~Client() override;

  absl::Status Search(const v1::SearchRequest& request, const SearchInput& input,
                      const EventHandler& on_event) override;

  // Calls `text` once at the most, whichever route the load takes.
  absl::StatusOr<v1::Dataset> Load(const v1::LoadHeader& header, const TextWriter& text);
  absl::StatusOr<v1::ListDatasetsResponse> ListDatasets();
  absl::Status Drop(const std::string& name);
  absl::StatusOr<v1::Dataset> DropOlder(const std::string& name, std::chrono::seconds age);
  absl::StatusOr<v1::ListJobsResponse> ListJobs();
  absl::Status Cancel(uint64_t job_id);
  absl::StatusOr<v1::ClusterStatus> GetStatus();

 private:
  struct Connection;

  explicit Client(std::unique_ptr<Connection> connection);

  const std::unique_ptr<Connection> connection_;
};

}  // namespace mpcmatch
