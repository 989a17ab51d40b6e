#include "coordinator/server/membership_service.h"

#include <algorithm>

#include <absl/strings/str_replace.h>

#include "common/base/log.h"
#include "common/rpc/address.h"
#include "common/wire/protocol.h"

namespace mpcmatch {
namespace {

// Reads gRPC's "ipv4:10.0.0.1:5000" or "ipv6:%5B::1%5D:5000".
absl::StatusOr<Address> PeerAddress(const std::string& peer) {
  return Address::Parse(
      absl::StrReplaceAll(peer.substr(peer.find(':') + 1), {{"%5B", "["}, {"%5D", "]"}}));
}

// What a worker says that it holds of a dataset's segment.
struct HeldBlocks {
  std::shared_ptr<StoredText> text;
  std::vector<MachineId> blocks;
};

absl::Status AddHeldBlocks(const cluster::RegisterRequest& request, HeldBlocks& held) {
  for (const MachineId block : request.blocks()) {
    if (!held.blocks.empty() && block <= held.blocks.back()) {
      return absl::InvalidArgumentError("the list of blocks is out of order");
    }
    if (block < held.text->facts.layout.machines()) held.blocks.push_back(block);
  }
  return absl::OkStatus();
}

// Also puts the caller's host in place of a wildcard.
absl::Status CheckHello(cluster::WorkerHello& hello, uint64_t cluster_id, const std::string& peer) {
  if (hello.protocol() != kProtocolVersion) {
    return absl::FailedPreconditionError(Cat("the worker speaks protocol ", hello.protocol(),
                                             " and the coordinator ", kProtocolVersion,
                                             "; run the same release on both"));
  }
  if (hello.cluster() != 0 && hello.cluster() != cluster_id) {
    return absl::FailedPreconditionError(
        "the worker's data directory belongs to another cluster; check --coordinator and both "
        "--data-dir, or give the worker an empty directory");
  }
  if (hello.identity() == 0 || hello.memory_limit() == 0) {
    return absl::InvalidArgumentError("the worker gave no identity or memory limit");
  }
  MPC_ASSIGN_OR_RETURN(Address address, Address::Parse(hello.address()));
  if (address.IsWildcard()) {
    MPC_ASSIGN_OR_RETURN(const Address caller, PeerAddress(peer));
    if (address.host == "0.0.0.0" && peer.starts_with("ipv6:") && !caller.IsLoopback()) {
      return absl::FailedPreconditionError(
          Cat("the worker joins over IPv6 and listens on IPv4 alone; give it --listen [::]:",
              address.port, ", or an IPv4 address with --advertise"));
    }
    // Loopback would lead the peers to their own hosts. They take the wildcard for this one.
    if (!caller.IsLoopback()) address.host = caller.host;
  }
  hello.set_address(address.ToString());
  return absl::OkStatus();
}

}  // namespace

grpc::Status MembershipService::Register(grpc::ServerContext* context,
                                         grpc::ServerReader<cluster::RegisterRequest>* stream,
                                         cluster::RegisterResponse* response) {
  return leadership_.Serve(context, [&](const Leadership::Call& call) -> absl::Status {
    Term& term = call.term;
    cluster::RegisterRequest request;
    if (!stream->Read(&request)) return absl::InvalidArgumentError("the call is empty");
    cluster::WorkerHello hello = request.worker();
    MPC_RETURN_IF_ERROR(CheckHello(hello, term.cluster_id, context->peer()));

    std::map<TextId, HeldBlocks> held;
    for (const Datasets::Snapshot& dataset : term.datasets.All()) {
      for (const auto& segment : dataset->segments) held[segment->text->id].text = segment->text;
    }
    while (true) {
      if (const auto segment = held.find(request.text()); segment != held.end()) {
        MPC_RETURN_IF_ERROR(AddHeldBlocks(request, segment->second));
      }
      if (request.last()) break;
      if (!stream->Read(&request)) return absl::AbortedError("the list of blocks ended early");
    }

    MPC_ASSIGN_OR_RETURN(const Roster::Entry entry, term.roster.Register(hello));
    for (const auto& [id, segment] : held) {
      segment.text->holdings.Replace(entry.record.id, segment.blocks);
    }
    response->set_cluster(term.cluster_id);
    response->set_epoch(term.lease().epoch());
    response->set_name(WorkerName(entry.record.id));
    response->set_session(entry.session);
    return absl::OkStatus();
  });
}

grpc::Status MembershipService::Heartbeat(grpc::ServerContext* context,
                                          const cluster::HeartbeatRequest* request,
                                          cluster::HeartbeatResponse* response) {
  return leadership_.Serve(context, [&](const Leadership::Call& call) -> absl::Status {
    Term& term = call.term;
    MPC_ASSIGN_OR_RETURN(const WorkerId worker, term.roster.Hear(*request));
    for (const TextId text : request->texts()) {
      const Texts::Fate fate = term.texts.FateOf(text);
      if (fate == Texts::Fate::kDead) response->add_dead_texts(text);
      if (fate == Texts::Fate::kUnknown) response->add_unknown_texts(text);
    }
    for (const cluster::BlockRef& block : request->damaged()) {
      const std::shared_ptr<StoredText> text = term.texts.Find(block.text());
      if (text != nullptr && text->holdings.MarkDamaged(block.index(), worker)) {
        LogWarning("worker ", WorkerName(worker), " found its copy of block ", block.index(),
                   " damaged");
      }
    }
    return absl::OkStatus();
  });
}

}  // namespace mpcmatch
