#include "coordinator/server/roster.h"

#include "common/base/clock.h"
#include "common/base/log.h"
#include "common/base/random_id.h"

namespace mpcmatch {
namespace {

// Ten heartbeats: a busy host can miss a few.
constexpr absl::Duration kLongestSilence = absl::Seconds(5);

}  // namespace

Roster::Roster(Catalog& catalog, const Dialer& dialer, const std::vector<WorkerRecord>& known)
    : catalog_(catalog),
      dialer_(dialer),
      watch_(absl::Milliseconds(200), [this](Cancellation&) { TakeDownTheSilent(); }) {
  const absl::MutexLock lock(&mutex_);
  for (const WorkerRecord& record : known) {
    entries_[record.id] = {.record = record, .last_heard = SteadyNow()};
  }
}

absl::StatusOr<Roster::Entry> Roster::Register(const cluster::WorkerHello& hello) {
  const absl::MutexLock registering(&register_mutex_);
  WorkerRecord record{.id = 1, .identity = hello.identity(), .address = hello.address()};
  bool changed = true;
  const std::vector<Entry> entries = Entries();
  for (const Entry& other : entries) {
    if (other.up() && other.record.address == record.address &&
        other.record.identity != record.identity) {
      return absl::UnavailableError(Cat("worker ", WorkerName(other.record.id), " is up at ",
                                        record.address, "; each worker needs its own --advertise"));
    }
  }
  for (const Entry& entry : entries) {
    if (entry.record.identity == hello.identity()) {
      record.id = entry.record.id;
      changed = entry.record.address != hello.address();
      break;
    }
    record.id = entry.record.id + 1;
  }
  if (changed) MPC_RETURN_IF_ERROR(catalog_.PutWorker(record));

  const absl::MutexLock lock(&mutex_);
  for (auto& [id, other] : entries_) {
    if (id != record.id && other.record.address != record.address) continue;
    TakeDown(other, id == record.id ? "it has restarted" : "another has taken its address");
    sessions_.erase(other.session);
  }
  Entry& entry = entries_[record.id];
  entry = {.record = record,
           .threads = hello.threads(),
           .memory_limit = hello.memory_limit(),
           .last_heard = SteadyNow(),
           .session = RandomId()};
  sessions_[entry.session] = record.id;
  return entry;
}

absl::StatusOr<WorkerId> Roster::Hear(const cluster::HeartbeatRequest& heartbeat) {
  const absl::MutexLock lock(&mutex_);
  const auto session = sessions_.find(heartbeat.session());
  if (session == sessions_.end()) return absl::NotFoundError("the session is over; register");
  const WorkerId id = session->second;
  Entry& entry = entries_[id];
  entry.last_heard = SteadyNow();
  entry.memory_used = heartbeat.memory_used();
  if (heartbeat.leaving()) {
    TakeDown(entry, "it is shutting down");
    sessions_.erase(session);
  } else if (!entry.up()) {
    entry.link = std::make_shared<RemoteWorker>(dialer_, catalog_.lease(), entry.record.address,
                                                entry.record.identity);
    LogInfo("worker ", WorkerName(id), " is up at ", entry.record.address);
  }
  return id;
}

std::vector<Roster::Entry> Roster::Entries() const {
  const absl::ReaderMutexLock lock(&mutex_);
  std::vector<Entry> entries;
  entries.reserve(entries_.size());
  for (const auto& [id, entry] : entries_) entries.push_back(entry);
  return entries;
}

void Roster::TakeDown(Entry& entry, std::string_view why) {
  if (!entry.up()) return;
  LogWarning("worker ", WorkerName(entry.record.id), " is down: ", why);
  std::exchange(entry.link, nullptr)->GiveUp(why);
}

void Roster::TakeDownTheSilent() {
  // If this process was frozen, the silence was its own.
  const absl::Duration now = SteadyNow();
  if (now - std::exchange(last_watched_, now) > kLongestSilence / 2) watching_since_ = now;
  if (now - watching_since_ < kLongestSilence / 2) return;
  const absl::MutexLock lock(&mutex_);
  for (auto& [id, entry] : entries_) {
    if (now - entry.last_heard > kLongestSilence) TakeDown(entry, "its heartbeats stopped");
  }
}

}  // namespace mpcmatch
