#include "worker/server/worker_service.h"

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

// Sends the indexes of `blocks`, and their `receipts` if there are any.
absl::Status WriteBlockList(std::span<const BlockKey> blocks, const Lease::Receipts& receipts,
                            grpc::internal::WriterInterface<cluster::BlockList>& stream) {
  constexpr int kBlocksPerList = kPartSize / 16;
  cluster::BlockList list;
  for (const BlockKey& key : blocks) {
    list.add_indexes(key.index);
    if (const auto receipt = receipts.find(key.index); receipt != receipts.end()) {
      list.add_sizes(receipt->second.size);
      list.add_hashes(receipt->second.hash);
    }
    if (list.indexes_size() < kBlocksPerList && &key != &blocks.back()) continue;
    if (!stream.Write(std::exchange(list, {}))) return absl::CancelledError("the caller went away");
  }
  return absl::OkStatus();
}

}  // namespace

grpc::Status WorkerService::HoldLease(
    grpc::ServerContext* context,
    grpc::ServerReaderWriter<cluster::BlockList, cluster::LeaseTerms>* stream) {
  return gate_.Serve(context, [&](Cancellation&) -> absl::Status {
    cluster::LeaseTerms terms;
    if (!stream->Read(&terms) || terms.secret().empty()) {
      return absl::InvalidArgumentError("a lease needs a secret");
    }
    const std::shared_ptr<Lease> lease = leases_.Grant(terms);
    cluster::LeaseTerms seal;
    const bool sealed = stream->Write({}) && stream->Read(&seal);
    leases_.Revoke(terms.text());
    if (!sealed) return absl::CancelledError("the load was abandoned");

    const Lease::Receipts receipts = lease->End();
    std::vector<BlockKey> blocks;
    for (const auto& [index, receipt] : receipts) blocks.push_back({terms.text(), index});
    MPC_RETURN_IF_ERROR(store_.Sync(blocks));
    return WriteBlockList(blocks, receipts, *stream);
  });
}

grpc::Status WorkerService::ListBlocks(grpc::ServerContext* context, const cluster::TextRef* text,
                                       grpc::ServerWriter<cluster::BlockList>* stream) {
  return gate_.Serve(context, [&](Cancellation&) {
    leases_.Revoke(text->text());
    const std::vector<BlockKey> blocks = store_.BlocksOf(text->text());
    MPC_RETURN_IF_ERROR(store_.Sync(blocks));
    return WriteBlockList(blocks, {}, *stream);
  });
}

grpc::Status WorkerService::GetBlock(grpc::ServerContext* context, const cluster::BlockRef* block,
                                     grpc::ServerWriter<cluster::FilePart>* stream) {
  return gate_.Serve(context, [&](Cancellation&) -> absl::Status {
    MPC_ASSIGN_OR_RETURN(const Block opened, store_.Verify(KeyOf(*block)));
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
  return gate_.Serve(context, [&](Cancellation& cancellation) {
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
  return gate_.ServeDeletion(context, [&] { return store_.Delete(KeyOf(*block)); });
}

grpc::Status WorkerService::ReadText(grpc::ServerContext* context,
                                     const cluster::ReadRequest* request,
                                     cluster::ReadResponse* response) {
  return gate_.Serve(context, [&](Cancellation&) -> absl::Status {
    MPC_ASSIGN_OR_RETURN(*response->mutable_data(), store_.ReadText(*request));
    return absl::OkStatus();
  });
}

grpc::Status WorkerService::RunJob(
    grpc::ServerContext* context,
    grpc::ServerReaderWriter<cluster::JobReply, cluster::JobCommand>* stream) {
  return gate_.Serve(context, [&](Cancellation& cancellation) {
    GrpcCommandChannel channel(*stream);
    runner_.Serve(channel, cancellation);
    return absl::OkStatus();
  });
}

grpc::Status WorkerService::Exchange(grpc::ServerContext* context,
                                     grpc::ServerReader<cluster::Packet>* stream,
                                     cluster::Done* /*done*/) {
  return gate_.Serve(context, [&](Cancellation&) -> absl::Status {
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
  return gate_.Serve(context, [&](Cancellation&) -> absl::Status {
    MPC_ASSIGN_OR_RETURN(const std::vector<HostId> hosts,
                         runner_.PlacementPage(request->attempt_key(), request->page()));
    response->mutable_hosts()->Add(hosts.begin(), hosts.end());
    return absl::OkStatus();
  });
}

}  // namespace mpcmatch
