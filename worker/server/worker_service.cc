#include "worker/server/worker_service.h"

#include <optional>

#include "common/mpc/frames.h"
#include "common/rpc/address.h"
#include "common/wire/protocol.h"

namespace mpcmatch {
namespace {

class GrpcCommandChannel final : public CommandChannel {
 public:
  using Stream = grpc::ServerReaderWriter<cluster::JobReply, cluster::JobCommand>;

  explicit GrpcCommandChannel(Stream& stream) : stream_(stream) {}

  bool Read(cluster::JobCommand& command) override { return stream_.Read(&command); }
  bool Write(cluster::JobReply reply) override { return stream_.Write(reply); }

 private:
  Stream& stream_;
};

}  // namespace

grpc::Status WorkerService::Serve(grpc::ServerContext* context, const Gate::Handler& handler) {
  return gate_.Serve(context, [&](Cancellation& cancellation) {
    const auto meant = context->client_metadata().find(kIdentityKey);
    if (meant != context->client_metadata().end() && meant->second != identity_) {
      return absl::UnavailableError("another worker answers at its address");
    }
    return handler(cancellation);
  });
}

grpc::Status WorkerService::PutBlocks(grpc::ServerContext* context,
                                      grpc::ServerReader<cluster::PutRequest>* stream,
                                      cluster::Done* /*done*/) {
  return Serve(context, [&](Cancellation&) -> absl::Status {
    std::vector<BlockKey> blocks;
    std::optional<DiskStore::Writer> writer;
    for (cluster::PutRequest request; stream->Read(&request);) {
      if (!request.has_block()) {
        if (writer) break;
        return request.sync() ? store_.Sync(blocks) : absl::OkStatus();
      }
      if (!writer) writer.emplace(store_, blocks.emplace_back(KeyOf(request.block())));
      if (KeyOf(request.block()) != blocks.back() || blocks.back().text != blocks.front().text) {
        return absl::InvalidArgumentError("the blocks of a call must be whole, and of one text");
      }
      MPC_RETURN_IF_ERROR(writer->Append(request.data()));
      if (request.last()) {
        MPC_RETURN_IF_ERROR(writer->Finish());
        writer.reset();
      }
    }
    return absl::AbortedError("the blocks ended early");
  });
}

grpc::Status WorkerService::GetBlock(grpc::ServerContext* context, const cluster::BlockRef* block,
                                     grpc::ServerWriter<cluster::FilePart>* stream) {
  return Serve(context, [&](Cancellation&) -> absl::Status {
    MPC_ASSIGN_OR_RETURN(const DiskStore::Opened opened, store_.Verify(KeyOf(*block)));
    cluster::FilePart part;
    for (size_t at = 0; at < opened.file.size(); at += kPartSize) {
      part.mutable_data()->assign(opened.file.substr(at, kPartSize));
      if (!stream->Write(part)) return absl::CancelledError("the caller went away");
    }
    return absl::OkStatus();
  });
}

grpc::Status WorkerService::EnsureBlock(grpc::ServerContext* context,
                                        const cluster::EnsureRequest* request,
                                        cluster::Done* /*done*/) {
  return Serve(context, [&](Cancellation& cancellation) {
    const BlockKey key = KeyOf(request->block());
    absl::Status status = store_.Verify(key).status();
    if (absl::IsDataLoss(status) && !request->source().empty()) {
      status = Fetch(*request, cancellation);
    }
    return status.ok() ? store_.Sync({&key, 1}) : status;
  });
}

absl::Status WorkerService::Fetch(const cluster::EnsureRequest& request,
                                  Cancellation& cancellation) {
  MPC_RETURN_IF_ERROR(Address::Parse(request.source()).status());
  const std::shared_ptr<cluster::Worker::Stub> peer = peers_.StubFor(request.source());
  OutgoingCall call(peers_.dialer(), request.source(), {&cancellation});
  const auto stream = peer->GetBlock(call.context(), request.block());
  DiskStore::Writer writer(store_, KeyOf(request.block()));
  for (cluster::FilePart part; stream->Read(&part);) {
    MPC_RETURN_IF_ERROR(writer.Append(part.data()));
  }
  const absl::Status status = call.Outcome(stream->Finish());
  if (absl::IsUnavailable(status)) peers_.Forget(request.source());
  return status.ok() ? writer.Finish() : Annotate(status, "the peer's copy");
}

grpc::Status WorkerService::DeleteBlock(grpc::ServerContext* context,
                                        const cluster::BlockRef* block, cluster::Done* /*done*/) {
  return Serve(context, [&](Cancellation&) { return store_.Delete(KeyOf(*block)); });
}

grpc::Status WorkerService::ReadText(grpc::ServerContext* context,
                                     const cluster::ReadRequest* request,
                                     cluster::ReadResponse* response) {
  return Serve(context, [&](Cancellation&) -> absl::Status {
    MPC_ASSIGN_OR_RETURN(*response->mutable_data(), store_.ReadText(*request));
    return absl::OkStatus();
  });
}

grpc::Status WorkerService::RunJob(
    grpc::ServerContext* context,
    grpc::ServerReaderWriter<cluster::JobReply, cluster::JobCommand>* stream) {
  return Serve(context, [&](Cancellation& cancellation) {
    GrpcCommandChannel channel(*stream);
    runner_.Serve(channel, cancellation);
    return absl::OkStatus();
  });
}

grpc::Status WorkerService::Exchange(grpc::ServerContext* context,
                                     grpc::ServerReader<cluster::Packet>* stream,
                                     cluster::Done* /*done*/) {
  return Serve(context, [&](Cancellation&) -> absl::Status {
    FrameDecoder decoder(runner_.memory());
    for (cluster::Packet packet; stream->Read(&packet);) {
      peer_bytes_ += packet.frames().size();
      MPC_ASSIGN_OR_RETURN(std::vector<Message> messages, decoder.Feed(packet.frames()));
      MPC_RETURN_IF_ERROR(
          runner_.Deliver(packet.attempt_key(), packet.round(), std::move(messages)));
    }
    return decoder.between_messages() ? absl::OkStatus()
                                      : absl::InvalidArgumentError("a message was cut short");
  });
}

grpc::Status WorkerService::GetPage(grpc::ServerContext* context,
                                    const cluster::PageRequest* request, cluster::Page* response) {
  return Serve(context, [&](Cancellation&) -> absl::Status {
    MPC_ASSIGN_OR_RETURN(const std::vector<HostId> hosts,
                         runner_.PlacementPage(request->attempt_key(), request->page()));
    response->mutable_hosts()->Add(hosts.begin(), hosts.end());
    return absl::OkStatus();
  });
}

}  // namespace mpcmatch
