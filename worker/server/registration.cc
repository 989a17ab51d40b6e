#include "worker/server/registration.h"

#include <cinttypes>
#include <cstdio>

#include "common/base/log.h"
#include "common/base/random_id.h"
#include "common/wire/protocol.h"

namespace mpcmatch {
namespace {

constexpr absl::Duration kHeartbeatInterval = absl::Milliseconds(500);
// No working disk takes this long over one block. A worker whose disk does falls silent, so that
// its jobs move to other replicas.
constexpr absl::Duration kLongestDiskWait = absl::Seconds(20);
constexpr int kBlocksPerMessage = 100'000;
constexpr char kIdentityFile[] = "identity";

absl::Status SaveIdentity(const DataDir& directory, uint64_t identity, uint64_t cluster) {
  return directory.WriteAtomically(
      kIdentityFile, Cat("worker ", absl::Hex(identity), "\ncluster ", absl::Hex(cluster), "\n"));
}

}  // namespace

absl::Status LoadIdentity(const DataDir& directory, cluster::WorkerHello& hello) {
  const std::string path = directory.PathOf(kIdentityFile);
  const absl::StatusOr<std::string> text = ReadFile(path);
  if (absl::IsNotFound(text.status())) {
    hello.set_identity(RandomId());
    return SaveIdentity(directory, hello.identity(), 0);
  }
  MPC_RETURN_IF_ERROR(text.status());
  uint64_t identity = 0;
  uint64_t cluster = 0;
  if (std::sscanf(text->c_str(), "worker %" SCNx64 " cluster %" SCNx64, &identity, &cluster) != 2) {
    return absl::DataLossError(Cat(path, " is damaged; restore it, or empty the data directory"));
  }
  hello.set_identity(identity);
  hello.set_cluster(cluster);
  return absl::OkStatus();
}

Registration::Registration(std::string coordinator, cluster::WorkerHello hello,
                           const Context& context)
    : coordinator_(std::move(coordinator)), context_(context), hello_(std::move(hello)) {
  heart_.emplace(kHeartbeatInterval, [this](Cancellation& stop) { Beat(stop); });
}

Registration::~Registration() {
  heart_.reset();
  Cancellation never;
  if (session_ != 0 && stub_ != nullptr) SendHeartbeat(/*leaving=*/true, never).IgnoreError();
}

void Registration::Beat(Cancellation& stop) {
  if (context_.store.LongestWait() > kLongestDiskWait) {
    const absl::Status stuck = absl::UnavailableError("the disk does not answer");
    if (std::exchange(last_outcome_, stuck) != stuck) LogWarning(stuck.message());
    return;
  }
  if (stub_ == nullptr) stub_ = cluster::Membership::NewStub(context_.dialer.Dial(coordinator_));
  absl::Status status = session_ == 0 ? absl::NotFoundError("") : SendHeartbeat(false, stop);
  if (absl::IsNotFound(status)) {
    status = Register(stop);
    if (status.ok()) status = SendHeartbeat(false, stop);
  }
  if (stop.cancelled()) return;

  const bool network = absl::IsUnavailable(status) || absl::IsDeadlineExceeded(status);
  if (network) stub_ = nullptr;  // The coordinator may come back under another address.
  if (!ever_joined_ && (absl::IsFailedPrecondition(status) || absl::IsUnauthenticated(status) ||
                        absl::IsInvalidArgument(status))) {
    context_.refusal.Cancel(Annotate(status, Cat("refused by the coordinator at ", coordinator_)));
  } else if (!status.ok() && status != last_outcome_) {
    LogWarning("waiting for the coordinator: ", status.message());
  }
  last_outcome_ = status;
}

absl::Status Registration::Register(Cancellation& stop) {
  OutgoingCall call(context_.dialer, coordinator_, {&stop});
  cluster::RegisterResponse response;
  const auto stream = stub_->Register(call.context(), &response);
  cluster::RegisterRequest request;
  *request.mutable_worker() = hello_;
  for (const BlockKey key : context_.store.Blocks()) {
    if (key.text != request.text() || request.blocks_size() == kBlocksPerMessage) {
      stream->Write(std::exchange(request, {}));
      request.set_text(key.text);
    }
    request.add_blocks(key.index);
  }
  request.set_last(true);
  stream->WriteLast(request, {});
  MPC_RETURN_IF_ERROR(call.Outcome(stream->Finish()));

  if (hello_.cluster() != response.cluster()) {
    MPC_RETURN_IF_ERROR(SaveIdentity(context_.directory, hello_.identity(), response.cluster()));
    hello_.set_cluster(response.cluster());
  }
  session_ = response.session();
  ever_joined_ = true;
  LogInfo("joined the cluster at ", coordinator_, " as ", response.name());
  return absl::OkStatus();
}

absl::Status Registration::SendHeartbeat(bool leaving, Cancellation& stop) {
  cluster::HeartbeatRequest request;
  request.set_session(session_);
  request.set_leaving(leaving);
  request.set_memory_used(context_.memory.used());
  for (const TextId text : context_.store.Texts()) request.add_texts(text);
  for (const BlockKey key : context_.store.Damaged()) {
    if (request.damaged_size() < kBlocksPerMessage) *request.add_damaged() = RefOf(key);
  }
  OutgoingCall call(context_.dialer, coordinator_, {&stop});
  call.SetTimeout(absl::Seconds(leaving ? 1 : 3));
  cluster::HeartbeatResponse response;
  MPC_RETURN_IF_ERROR(call.Outcome(stub_->Heartbeat(call.context(), request, &response)));
  for (const TextId text : response.dead_texts()) context_.store.Condemn(text);
  std::set<TextId> unknown(response.unknown_texts().begin(), response.unknown_texts().end());
  for (const TextId text : unknown) {
    if (unknown_.contains(text)) continue;
    LogWarning(
        "the catalog does not know ", context_.store.FolderOf(text),
        ", which is kept; restore a later catalog, or delete it while this worker is stopped");
  }
  context_.unknown_texts = unknown.size();
  unknown_ = std::move(unknown);
  return absl::OkStatus();
}

}  // namespace mpcmatch
