#include "tests/simulation/network.h"

#include <list>
#include <utility>

namespace mpcmatch::sim {
namespace {

constexpr size_t kWindowSize = 64 * 1024;
// As the keepalives of the real dialer and server have them.
constexpr absl::Duration kLongestServerSilence = absl::Seconds(7);
constexpr absl::Duration kLongestClientSilence = absl::Seconds(40);

struct Network {
  std::map<std::string, Listener*> listeners;               // By host.
  std::map<std::pair<std::string, std::string>, int> cuts;  // By sender and receiver.
  std::list<std::shared_ptr<Call>> calls;
  std::map<const Fiber*, const Call*> being_served;
  std::function<void(const Call&)> success_watch;
  Trap trap;
};

Network& TheNetwork() {
  static auto* const network = new Network;
  return *network;
}

bool IsCut(const std::string& from, const std::string& to) {
  return TheNetwork().cuts.contains({from, to});
}

absl::Duration Latency() {
  return RandomTime(absl::Microseconds(50), absl::Milliseconds(OneIn(100) ? 200 : 3));
}

}  // namespace

void Cut(const std::string& from, const std::string& to) { ++TheNetwork().cuts[{from, to}]; }

void Mend(const std::string& from, const std::string& to) {
  if (--TheNetwork().cuts[{from, to}] == 0) TheNetwork().cuts.erase({from, to});
}

void SetTrap(Trap trap) { TheNetwork().trap = std::move(trap); }

void SpringTrap(const std::string& method, Process& sender, Process& receiver) {
  if (TheNetwork().trap != nullptr) TheNetwork().trap(method, sender, receiver);
  // The fault takes hold when the fiber next waits.
  if (!sender.alive || sender.frozen) Sleep(absl::Microseconds(1));
}

void WatchSuccesses(std::function<void(const Call&)> watch) {
  TheNetwork().success_watch = std::move(watch);
}

void WatchCalls() {
  while (true) {
    Sleep(absl::Milliseconds(100));
    TheNetwork().calls.remove_if([](const std::shared_ptr<Call>& call) { return !call->Watch(); });
  }
}

Listener::Listener(std::map<std::string, Call::Handler> methods)
    : process_(*CurrentProcess()), methods_(std::move(methods)) {
  TheNetwork().listeners[process_.host] = this;
}

Listener::~Listener() {
  TheNetwork().listeners.erase(process_.host);
  const auto idle = [this] { return calls_.empty(); };
  WaitUntil(this, idle, absl::Seconds(1));
  for (Call* call : calls_) call->HangUp();
  WaitUntil(this, idle);
}

std::shared_ptr<Call> Call::Start(const std::string& host, std::string method, Metadata metadata,
                                  absl::Duration timeout) {
  auto call = std::make_shared<Call>();
  call->method = std::move(method);
  call->metadata = std::move(metadata);
  call->deadline = Now() + timeout;
  call->client = CurrentProcess();
  call->server_host_ = host;
  call->server_last_heard_ = call->client_last_heard_ = Now();
  const auto listener_now = [host]() -> Listener* {
    const auto found = TheNetwork().listeners.find(host);
    const bool alive = found != TheNetwork().listeners.end() && found->second->process_.alive;
    return alive ? found->second : nullptr;
  };
  // A connection is to one process, so its successor never gets the call.
  if (Listener* listener = listener_now()) call->server = &listener->process_;
  TheNetwork().calls.push_back(call);
  call->Transmit(call->requests_, [&call = *call, listener_now] {
    Listener* listener = listener_now();
    if (listener == nullptr || &listener->process_ != call.server) {
      call.served_ = true;
      return call.Transmit(call.replies_, [&call] {
        call.EndForClient(absl::UnavailableError("Connection refused"));
      });
    }
    listener->calls_.push_back(&call);
    Spawn(*call.server, [call = call.shared_from_this(), listener] {
      call->Serve(listener->methods_.at(call->method));
      std::erase(listener->calls_, call.get());
      Notify(listener);
    });
  });
  return call;
}

const Call* Call::BeingServed() {
  const auto call = TheNetwork().being_served.find(CurrentFiber());
  return call == TheNetwork().being_served.end() ? nullptr : call->second;
}

void Call::Serve(const Handler& handler) {
  TheNetwork().being_served[CurrentFiber()] = this;
  const absl::Status outcome = handler(*this);
  TheNetwork().being_served.erase(CurrentFiber());
  if (outcome.ok() && TheNetwork().success_watch != nullptr) TheNetwork().success_watch(*this);
  served_ = true;
  Transmit(replies_, [this, outcome] {
    if (outcome_) return;
    outcome_ = outcome;
    has_servers_outcome = true;
  });
}

void Call::Transmit(Way& way, std::function<void()> arrival) {
  way.under_way.push_back(std::move(arrival));
  if (way.under_way.size() == 1) DeliverNext(way, Latency());
}

void Call::DeliverNext(Way& way, absl::Duration pause) {
  After(pause, [this, &way, pause, self = shared_from_this()] {
    if (&way == &requests_ ? IsCut(client->host, server_host_)
                           : IsCut(server_host_, client->host)) {
      return DeliverNext(way, std::clamp(2 * pause, absl::Milliseconds(200), absl::Seconds(10)));
    }
    way.under_way.front()();
    way.under_way.pop_front();
    Notify(this);
    if (!way.under_way.empty()) DeliverNext(way, absl::Microseconds(RandomBelow(500)));
  });
}

bool Call::Write(Way& way, std::any message, size_t size, const std::function<bool()>& over) {
  WaitUntil(this, [&] { return over() || way.unread_bytes < kWindowSize; });
  if (over()) return false;
  if (server != nullptr) {
    SpringTrap(method, *CurrentProcess(), &way == &requests_ ? *server : *client);
  }
  way.unread_bytes += size;
  Transmit(way, [&way, message = std::move(message), size]() mutable {
    if (!way.closed) way.unread.emplace_back(std::move(message), size);
  });
  return true;
}

bool Call::Read(Way& way, std::any& message) {
  if (way.unread.empty()) return false;
  message = std::move(way.unread.front().first);
  way.unread_bytes -= way.unread.front().second;
  way.unread.pop_front();
  Notify(this);
  return true;
}

bool Call::WriteRequest(std::any message, size_t size) {
  return Write(requests_, std::move(message), size, [this] { return outcome_.has_value(); });
}

void Call::EndRequests() {
  Transmit(requests_, [this] { requests_.closed = true; });
}

bool Call::ReadReply(std::any& message) {
  WaitUntil(this, [this] { return outcome_ || !replies_.unread.empty(); });
  return Read(replies_, message);
}

absl::Status Call::AwaitOutcome() {
  WaitUntil(this, [this] { return outcome_.has_value(); });
  return *outcome_;
}

void Call::Abandon(const absl::Status& outcome) {
  if (outcome_) return;
  EndForClient(outcome);
  // Not at once, or a request that was held up would never be served.
  Transmit(requests_,
           [this] { After(Latency(), [self = shared_from_this()] { self->EndForServer(); }); });
}

void Call::EndForClient(const absl::Status& outcome) {
  if (outcome_) return;
  outcome_ = outcome;
  replies_.closed = true;
  replies_.unread.clear();
  Notify(this);
}

bool Call::ReadRequest(std::any& message, absl::Duration timeout) {
  WaitUntil(
      this, [this] { return requests_.closed || !requests_.unread.empty(); }, timeout);
  return Read(requests_, message);
}

bool Call::WriteReply(std::any message, size_t size) {
  return Write(replies_, std::move(message), size, [this] { return cancelled_; });
}

void Call::HangUp() {
  EndForServer();
  Transmit(replies_, [this] { EndForClient(absl::CancelledError("Cancelled")); });
}

void Call::EndForServer() {
  cancelled_ = requests_.closed = true;
  Notify(this);
}

bool Call::Watch() {
  const bool connected = !IsCut(client->host, server_host_) && !IsCut(server_host_, client->host);
  // A frozen process cannot tell that time has passed.
  if (client->frozen || (connected && !(server != nullptr && server->frozen))) {
    server_last_heard_ = Now();
  }
  if (connected && !client->frozen) client_last_heard_ = Now();

  if (Now() > deadline) Abandon(absl::DeadlineExceededError("Deadline Exceeded"));
  if (Now() - server_last_heard_ > kLongestServerSilence) {
    Abandon(absl::UnavailableError("keepalive watchdog timeout"));
  }
  if (!client->alive) Abandon(absl::CancelledError("the client has died"));
  if (Now() - client_last_heard_ > kLongestClientSilence && !cancelled_) HangUp();
  if (server != nullptr && !server->alive && !std::exchange(death_noticed_, true)) {
    served_ = true;
    Transmit(replies_, [this] { EndForClient(absl::UnavailableError("Socket closed")); });
  }
  return !outcome_ || !served_;
}

}  // namespace mpcmatch::sim
