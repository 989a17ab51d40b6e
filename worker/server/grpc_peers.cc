#include "worker/server/grpc_peers.h"

#include <deque>

#include "common/mpc/frames.h"
#include "common/rpc/address.h"
#include "common/wire/protocol.h"

namespace mpcmatch {
namespace {

// One round's messages to one peer.
class PacketStream {
 public:
  PacketStream(GrpcPeers& peers, const std::string& address, Cancellation& cancellation,
               uint64_t attempt_key, uint32_t round)
      : address_(address),
        stub_(peers.StubFor(address)),
        call_(peers.dialer(), address, {&cancellation}) {
    packet_.set_attempt_key(attempt_key);
    packet_.set_round(round);
  }

  absl::Status Append(std::string_view bytes) {
    return AppendInParts(*packet_.mutable_frames(), bytes, [this] {
      return Stream().Write(packet_) ? absl::OkStatus() : BrokenOff();
    });
  }

  void Close() { Stream().WriteLast(packet_, {}); }
  absl::Status AwaitReceipt() {
    return Annotate(call_.Outcome(stream_->Finish()), Cat("its peer ", address_));
  }

 private:
  // A packet of this size is through the slowest link before the pulse is missed.
  static constexpr size_t kSmallPacket = 32 * kKiB;

  grpc::ClientWriter<cluster::Packet>& Stream() {
    if (stream_ == nullptr) {
      // The headers leave with a small first packet, which saves a system call on each side. A
      // large one waits for them, or on a new connection it could overtake the pulse.
      call_.context()->set_initial_metadata_corked(packet_.frames().size() <= kSmallPacket);
      stream_ = stub_->Exchange(call_.context(), &done_);
    }
    return *stream_;
  }

  absl::Status BrokenOff() {
    const absl::Status status = AwaitReceipt();
    return status.ok() ? absl::UnavailableError("the peer stopped reading") : status;
  }

  const std::string& address_;
  const std::shared_ptr<cluster::Worker::Stub> stub_;
  OutgoingCall call_;
  cluster::Done done_;
  cluster::Packet packet_;
  std::unique_ptr<grpc::ClientWriter<cluster::Packet>> stream_;
};

class GrpcExchange final : public PeerExchange {
 public:
  GrpcExchange(GrpcPeers& peers, const cluster::JobSetup& setup, Cancellation& cancellation)
      : peers_(peers), setup_(setup), cancellation_(cancellation), lanes_(setup.hosts_size()) {}

  absl::Status Send(HostId peer, uint32_t round, std::vector<Message> messages) override {
    Lane& lane = lanes_[peer];
    const absl::MutexLock lock(&lane.mutex);
    if (lane.stream == nullptr && lane.status.ok()) {
      MPC_RETURN_IF_ERROR(Address::Parse(setup_.hosts(peer)).status());
      lane.stream = std::make_unique<PacketStream>(peers_, setup_.hosts(peer), cancellation_,
                                                   setup_.attempt_key(), round);
    }
    for (Message& message : messages) {
      if (lane.status.ok()) lane.status = lane.stream->Append(EncodeFrameHeader(message));
      if (lane.status.ok()) lane.status = lane.stream->Append(std::exchange(message.payload, {}));
    }
    return lane.status;
  }

  absl::StatusOr<std::vector<HostId>> FetchPage(HostId keeper, uint32_t page) override {
    const std::string& address = setup_.hosts(keeper);
    MPC_RETURN_IF_ERROR(Address::Parse(address).status());
    OutgoingCall call(peers_.dialer(), address, {&cancellation_});
    cluster::PageRequest request;
    request.set_attempt_key(setup_.attempt_key());
    request.set_page(page);
    cluster::Page response;
    const absl::Status status =
        call.Outcome(peers_.StubFor(address)->GetPage(call.context(), request, &response));
    if (status.ok()) return std::vector(response.hosts().begin(), response.hosts().end());
    Lane& lane = lanes_[keeper];
    const absl::MutexLock lock(&lane.mutex);
    return lane.status = Annotate(status, Cat("its peer ", address));
  }

  absl::Status Flush() override {
    for (Lane& lane : lanes_) {
      if (lane.stream != nullptr) lane.stream->Close();
    }
    for (Lane& lane : lanes_) {
      if (lane.stream == nullptr) continue;
      lane.status = std::exchange(lane.stream, nullptr)->AwaitReceipt();
      MPC_RETURN_IF_ERROR(lane.status);
    }
    return absl::OkStatus();
  }

  std::vector<HostId> Unreachable() override {
    std::vector<HostId> hosts;
    for (HostId host = 0; host < lanes_.size(); ++host) {
      const absl::Status& status = lanes_[host].status;
      if (absl::IsUnavailable(status)) peers_.Forget(setup_.hosts(host));
      if (absl::IsUnavailable(status) || absl::IsAborted(status)) hosts.push_back(host);
    }
    return hosts;
  }

 private:
  struct Lane {
    absl::Mutex mutex;  // Among the senders of a step; nothing else runs beside them.
    std::unique_ptr<PacketStream> stream;
    absl::Status status;
  };

  GrpcPeers& peers_;
  const cluster::JobSetup& setup_;
  Cancellation& cancellation_;
  std::deque<Lane> lanes_;
};

}  // namespace

std::unique_ptr<PeerExchange> GrpcPeers::Join(const cluster::JobSetup& setup,
                                              Cancellation& cancellation) {
  return std::make_unique<GrpcExchange>(*this, setup, cancellation);
}

std::shared_ptr<cluster::Worker::Stub> GrpcPeers::StubFor(const std::string& address) {
  const absl::MutexLock lock(&mutex_);
  std::shared_ptr<cluster::Worker::Stub>& stub = stubs_[address];
  if (stub == nullptr) {
    stub = cluster::Worker::NewStub(dialer_.Dial(ResolveWildcard(address, coordinator_host_)));
  }
  return stub;
}

void GrpcPeers::SetCoordinatorHost(const std::string& host) {
  const absl::MutexLock lock(&mutex_);
  if (std::exchange(coordinator_host_, host) != host) stubs_.clear();
}

void GrpcPeers::Forget(const std::string& address) {
  const absl::MutexLock lock(&mutex_);
  stubs_.erase(address);
}

}  // namespace mpcmatch
