// Calls between simulated processes, which behave as they do over TCP: each direction of a call
// keeps its order, and what cannot get through is sent again later. So a message can arrive long
// after its sender has given up, and after those of later calls.
#pragma once

#include <any>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include <absl/status/status.h>

#include "tests/simulation/scheduler.h"

namespace mpcmatch::sim {

using Metadata = std::multimap<std::string, std::string>;

class Call : public std::enable_shared_from_this<Call> {
 public:
  using Handler = std::function<absl::Status(Call&)>;

  // From the current process. It fails after `timeout`, or if the server is out of reach for long.
  static std::shared_ptr<Call> Start(const std::string& host, std::string method, Metadata metadata,
                                     absl::Duration timeout);

  // The one whose handler is running. Null unless the current fiber is a handler's.
  static const Call* BeingServed();

  // For the client. All are false once the call has ended. A writer waits if the reader is behind.
  bool WriteRequest(std::any message, size_t size);
  void EndRequests();
  bool ReadReply(std::any& message);
  absl::Status AwaitOutcome();
  void Abandon(const absl::Status& outcome);

  // For the server. A read also gives up after `timeout`.
  bool ReadRequest(std::any& message, absl::Duration timeout = absl::InfiniteDuration());
  bool WriteReply(std::any message, size_t size);
  void HangUp();
  bool cancelled() const { return cancelled_; }

  // Notices deadlines, deaths and silences. False once both sides are done with the call.
  bool Watch();

  std::string method;
  Metadata metadata;
  Metadata trailing_metadata;  // The client has it only with the server's outcome.
  bool has_servers_outcome = false;
  absl::Duration deadline;  // By Now.
  Process* client = nullptr;
  Process* server = nullptr;  // Null if nothing listens.

 private:
  // One direction.
  struct Way {
    std::deque<std::function<void()>> under_way;
    std::deque<std::pair<std::any, size_t>> unread;
    size_t unread_bytes = 0;  // With those under way.
    bool closed = false;
  };

  void Serve(const Handler& handler);
  bool Write(Way& way, std::any message, size_t size, const std::function<bool()>& over);
  bool Read(Way& way, std::any& message);
  void Transmit(Way& way, std::function<void()> arrival);
  void DeliverNext(Way& way, absl::Duration pause);
  void EndForClient(const absl::Status& outcome);
  void EndForServer();

  std::string server_host_;
  Way requests_;
  Way replies_;
  std::optional<absl::Status> outcome_;  // As the client knows it.
  bool cancelled_ = false;               // As the server knows it.
  bool served_ = false;
  bool death_noticed_ = false;
  absl::Duration server_last_heard_;
  absl::Duration client_last_heard_;
};

// Makes the current process the server of its host, with a fiber for each call.
class Listener {
 public:
  explicit Listener(std::map<std::string, Call::Handler> methods);
  // Gives the calls under way a second to end, hangs up on the rest, and waits for their handlers.
  ~Listener();

 private:
  friend class Call;

  Process& process_;
  const std::map<std::string, Call::Handler> methods_;
  std::deque<Call*> calls_;
};

// Silently stops what one host sends to another, until as many calls have mended it.
void Cut(const std::string& from, const std::string& to);
void Mend(const std::string& from, const std::string& to);

// `watch` is shown each call whose handler has just succeeded.
void WatchSuccesses(std::function<void(const Call&)> watch);

// Runs for good. Give it a fiber.
void WatchCalls();

// Is shown each message of a `method` just before it leaves, and may strike its sender or receiver.
using Trap = std::function<void(const std::string& method, Process& sender, Process& receiver)>;
void SetTrap(Trap trap);
void SpringTrap(const std::string& method, Process& sender, Process& receiver);

}  // namespace mpcmatch::sim
