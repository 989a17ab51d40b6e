#include "embedded/local_link.h"

#include <optional>
#include <thread>

#include "embedded/local_query.h"

namespace mpcmatch {
namespace {

// A short queue between two threads.
template <typename T>
class LocalPipe {
 public:
  bool Push(T value) {
    const auto has_room = [this] { return closed_ || values_.size() < kCapacity; };
    const absl::MutexLock lock(&mutex_, absl::Condition(&has_room));
    if (!closed_) values_.push_back(std::move(value));
    return !closed_;
  }

  // What was pushed before Close can still be had.
  std::optional<T> Pop() {
    const auto has_value = [this] { return closed_ || !values_.empty(); };
    const absl::MutexLock lock(&mutex_, absl::Condition(&has_value));
    if (values_.empty()) return std::nullopt;
    std::optional<T> value = std::move(values_.front());
    values_.pop_front();
    return value;
  }

  void Close() {
    const absl::MutexLock lock(&mutex_);
    closed_ = true;
  }

 private:
  static constexpr size_t kCapacity = 4;

  absl::Mutex mutex_;
  std::deque<T> values_;
  bool closed_ = false;
};

// Both ends of a job's channel, and the thread that serves it.
class LocalJobChannel final : public JobChannel, private CommandChannel {
 public:
  LocalJobChannel(JobRunner& runner, Cancellation& cancellation)
      : on_cancel_(cancellation, [this] { HangUp(); }), thread_([this, &runner] {
          runner.Serve(*this, stop_);
          HangUp();
        }) {}

  ~LocalJobChannel() override {
    HangUp();
    thread_.join();
  }

  bool Write(cluster::JobCommand command) override { return commands_.Push(std::move(command)); }

  absl::StatusOr<cluster::JobReply> Read() override {
    std::optional<cluster::JobReply> reply = replies_.Pop();
    if (!reply) return stop_.status();
    return *std::move(reply);
  }

 private:
  bool Read(cluster::JobCommand& command) override {
    std::optional<cluster::JobCommand> next = commands_.Pop();
    if (!next) return false;
    command = *std::move(next);
    return true;
  }

  bool Write(cluster::JobReply reply) override { return replies_.Push(std::move(reply)); }

  void HangUp() {
    stop_.Cancel(absl::CancelledError("the attempt has ended"));
    commands_.Close();
    replies_.Close();
  }

  LocalPipe<cluster::JobCommand> commands_;
  LocalPipe<cluster::JobReply> replies_;
  Cancellation stop_;
  const Cancellation::Subscription on_cancel_;
  std::thread thread_;
};

class LocalUpload final : public BlockUpload {
 public:
  explicit LocalUpload(ScratchStore& store) : draft_(store) {}

  absl::Status Put(BlockEncoder& block) override { return draft_.Put(block); }
  absl::Status Commit(bool /*durable*/) override { return draft_.Commit(); }

 private:
  ScratchStore::Draft draft_;
};

class LocalExchange final : public PeerExchange {
 public:
  LocalExchange(uint64_t attempt_key, std::vector<JobRunner*> hosts)
      : attempt_key_(attempt_key), hosts_(std::move(hosts)) {}

  absl::Status Send(HostId peer, uint32_t round, std::vector<Message> messages) override {
    absl::Status status = hosts_[peer]->Deliver(attempt_key_, round, std::move(messages));
    if (absl::IsAborted(status)) gone_ = peer;
    return status;
  }

  absl::StatusOr<std::vector<HostId>> FetchPage(HostId keeper, uint32_t page) override {
    auto hosts = hosts_[keeper]->PlacementPage(attempt_key_, page);
    if (absl::IsAborted(hosts.status())) gone_ = keeper;
    return hosts;
  }

  absl::Status Flush() override { return absl::OkStatus(); }

  std::vector<HostId> Unreachable() override {
    return gone_ < 0 ? std::vector<HostId>() : std::vector{static_cast<HostId>(gone_)};
  }

 private:
  const uint64_t attempt_key_;
  const std::vector<JobRunner*> hosts_;
  std::atomic<int64_t> gone_ = -1;
};

}  // namespace

std::unique_ptr<BlockUpload> LocalWorker::StartUpload(Cancellation& /*cancellation*/) {
  return std::make_unique<LocalUpload>(store_);
}

std::unique_ptr<JobChannel> LocalWorker::StartJob(Cancellation& cancellation) {
  return std::make_unique<LocalJobChannel>(runner_, cancellation);
}

absl::StatusOr<std::string> LocalWorker::ReadText(const cluster::ReadRequest& request,
                                                  Cancellation& /*cancellation*/) {
  return store_.ReadText(request);
}

absl::StatusOr<std::unique_ptr<InPlaceQuery>> LocalWorker::Prepare(const PlannedQuery& query,
                                                                   const Histogram& histogram) {
  return MakeLocalQuery(query, histogram, runner_.memory());
}

std::unique_ptr<PeerExchange> LocalWorker::Join(const cluster::JobSetup& setup,
                                                Cancellation& /*cancellation*/) {
  std::vector<JobRunner*> hosts;
  for (const std::string& address : setup.hosts()) {
    hosts.push_back(&peers_[std::stoul(address)].runner_);
  }
  return std::make_unique<LocalExchange>(setup.attempt_key(), std::move(hosts));
}

}  // namespace mpcmatch
