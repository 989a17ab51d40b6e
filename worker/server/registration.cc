#include "worker/server/registration.h"

#include "common/base/log.h"
#include "common/wire/protocol.h"

namespace mpcmatch {
namespace {

constexpr absl::Duration kHeartbeatInterval = absl::Milliseconds(500);
// No working disk takes this long over one block. A worker whose disk does falls silent, so that
// its jobs move to other replicas.
constexpr absl::Duration kLongestDiskWait = absl::Seconds(20);
constexpr int kBlocksPerMessage = 100'000;

}  // namespace

Registration::Registration(const Address& coordinator, cluster::WorkerHello hello,
                           const Context& context)
    : coordinator_(coordinator.ToString()),
      coordinator_host_(coordinator.host),
      context_(context),
      hello_(std::move(hello)) {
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
  if (stub_ == nullptr) {
    channel_ = context_.peers.dialer().Dial(coordinator_);
    stub_ = cluster::Membership::NewStub(channel_);
  }
  if (epoch_ < context_.fence.epoch()) session_ = 0;
  // Without a session this only asks whether the coordinator leads, which spares a standby the list
  // of blocks.
  absl::Status status = SendHeartbeat(/*leaving=*/false, stop);
  if (absl::IsNotFound(status)) {
    status = Register(stop);
    if (status.ok()) status = SendHeartbeat(/*leaving=*/false, stop);
  }
  if (stop.cancelled()) return;

  if (!context_.standing.ever_joined &&
      (absl::IsFailedPrecondition(status) || absl::IsUnauthenticated(status) ||
       absl::IsPermissionDenied(status) || absl::IsInvalidArgument(status))) {
    context_.standing.refusal.Cancel(
        Annotate(status, Cat("refused by the coordinator at ", coordinator_)));
  } else if (!status.ok() && status != last_outcome_) {
    LogWarning("waiting for the coordinator at ", coordinator_, ": ", status.message());
  }
  last_outcome_ = status;
}

absl::Status Registration::Register(Cancellation& stop) {
  session_ = 0;
  cluster::RegisterResponse response;
  // Until the worker knew the epoch, an earlier leader could still delete a block of the list.
  uint64_t known = 0;
  do {
    known = context_.fence.epoch();
    MPC_ASSIGN_OR_RETURN(response, SendBlockList(stop));
    MPC_RETURN_IF_ERROR(context_.identity.Join(response.cluster()));
    MPC_RETURN_IF_ERROR(context_.fence.Admit({response.epoch()}).status());
  } while (known < response.epoch());
  session_ = response.session();
  epoch_ = response.epoch();
  context_.peers.SetCoordinatorHost(coordinator_host_);
  context_.standing.ever_joined = true;
  LogInfo("joined the cluster at ", coordinator_, " as ", response.name());
  return absl::OkStatus();
}

absl::StatusOr<cluster::RegisterResponse> Registration::SendBlockList(Cancellation& stop) {
  OutgoingCall call(context_.peers.dialer(), coordinator_, {&stop});
  cluster::RegisterResponse response;
  const auto stream = stub_->Register(call.context(), &response);
  cluster::RegisterRequest request;
  *request.mutable_worker() = hello_;
  request.mutable_worker()->set_identity(context_.identity.worker());
  request.mutable_worker()->set_cluster(context_.identity.cluster());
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
  return response;
}

absl::Status Registration::SendHeartbeat(bool leaving, Cancellation& stop) {
  cluster::HeartbeatRequest request;
  if (session_ != 0) {
    request.set_session(session_);
    request.set_leaving(leaving);
    request.set_memory_used(context_.memory.used());
    for (const TextId text : context_.store.Texts()) request.add_texts(text);
    for (const BlockKey key : context_.store.Damaged()) {
      if (request.damaged_size() < kBlocksPerMessage) *request.add_damaged() = RefOf(key);
    }
  }
  OutgoingCall call(context_.peers.dialer(), coordinator_, {&stop});
  call.SetTimeout(absl::Seconds(leaving ? 1 : 3));
  cluster::HeartbeatResponse response;
  const absl::Status status = call.Outcome(stub_->Heartbeat(call.context(), request, &response));
  // The coordinator may come back under another address. But looking up its name can take longer
  // than a heartbeat has, and must not start over.
  if (!status.ok() && !call.FailedAtServer() &&
      channel_->GetState(false) != GRPC_CHANNEL_CONNECTING) {
    stub_ = nullptr;
  }
  return status.ok() ? Heed(response) : status;
}

absl::Status Registration::Heed(const cluster::HeartbeatResponse& response) {
  MPC_RETURN_IF_ERROR(context_.fence.Obey({epoch_}, [&] {
    for (const TextId text : response.dead_texts()) context_.store.Condemn(text);
    return absl::OkStatus();
  }));
  std::set<TextId> unknown(response.unknown_texts().begin(), response.unknown_texts().end());
  for (const TextId text : unknown) {
    if (unknown_.contains(text)) continue;
    LogWarning(
        "the catalog does not know ", context_.store.FolderOf(text),
        ", which is kept; restore a later catalog, or delete it while this worker is stopped");
  }
  context_.standing.unknown_texts = unknown.size();
  unknown_ = std::move(unknown);
  return absl::OkStatus();
}

}  // namespace mpcmatch
