#include "client/direct_load.h"

#include <algorithm>
#include <utility>

#include "common/api/formats.h"
#include "common/block/dealer.h"
#include "common/rpc/address.h"

namespace mpcmatch {
namespace {

// Where packets to the workers vanish, as from outside a container network, each load loses this
// time. A worker is about as far away as the coordinator, so a slow link gets more.
absl::Duration TimeToReachAWorker(absl::Duration lease_time) {
  return std::min(absl::Milliseconds(200) + 3 * lease_time, absl::Seconds(2));
}

Secrets WithoutToken(Secrets secrets) {
  secrets.token.clear();
  return secrets;
}

// Refuses what the coordinator would, if the text went through it.
class DecodedText final : public TextSink {
 public:
  DecodedText(TextSink& sink, v1::Format format) : sink_(sink), format_(format) {}

  absl::Status StartSection(std::string_view name) override { return sink_.StartSection(name); }
  absl::Status Append(std::string_view bytes) override {
    MPC_RETURN_IF_ERROR(CheckDecoded(bytes, format_));
    return sink_.Append(bytes);
  }

 private:
  TextSink& sink_;
  const v1::Format format_;
};

}  // namespace

DirectLoad::DirectLoad(load::Leases::Stub& stub, std::unique_ptr<OutgoingCall> call,
                       const std::string& address, Secrets secrets)
    : call_(std::move(call)),
      stream_(stub.Load(call_->context())),
      address_(address),
      dialer_(WithoutToken(std::move(secrets)), Dialer::Role::kClient) {}

absl::Status DirectLoad::TakeLease(const v1::LoadHeader& header) {
  load::LoadStep step;
  step.mutable_begin()->set_version(kLoadVersion);
  *step.mutable_begin()->mutable_header() = header;
  MPC_ASSIGN_OR_RETURN(const load::LoadReply reply, Ask(step));
  lease_time_ = SteadyNow() - began_;
  lease_ = reply.lease();
  if (lease_.workers().empty() || lease_.replicas() == 0 || lease_.block_size() == 0 ||
      lease_.block_size() > kMaxBlockSize) {
    return absl::InternalError("the coordinator gave a malformed lease");
  }
  return absl::OkStatus();
}

absl::Status DirectLoad::ReachWorkers(bool patient) {
  MPC_ASSIGN_OR_RETURN(const Address coordinator, Address::Parse(address_));
  for (load::LeasedWorker& worker : *lease_.mutable_workers()) {
    MPC_RETURN_IF_ERROR(Address::Parse(worker.address()).status());
    worker.set_address(ResolveWildcard(worker.address(), coordinator.host));
    const std::shared_ptr<grpc::Channel> channel = dialer_.Dial(worker.address());
    channel->GetState(/*try_to_connect=*/true);
    workers_.push_back(load::Blocks::NewStub(channel));
  }
  for (int worker = 0; worker < lease_.workers_size(); ++worker) {
    const std::unique_ptr<OutgoingCall> call = NewWorkerCall(worker);
    if (!patient) call->SetTimeout(TimeToReachAWorker(lease_time_));
    load::Nothing reply;
    MPC_RETURN_IF_ERROR(
        Annotate(call->Outcome(workers_[worker]->Probe(call->context(), {}, &reply)),
                 Cat("worker ", lease_.workers(worker).name())));
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::Dataset> DirectLoad::Store(const TextWriter& text) {
  absl::StatusOr<load::Totals> totals = DealOut(text);
  if (!totals.ok()) return GiveUp(totals.status());
  load::LoadStep step;
  *step.mutable_commit() = *std::move(totals);
  MPC_ASSIGN_OR_RETURN(const load::LoadReply reply, Ask(step));
  if (!reply.has_dataset()) return absl::InternalError("the coordinator replied out of turn");
  return reply.dataset();
}

std::unique_ptr<OutgoingCall> DirectLoad::NewWorkerCall(int worker) {
  auto call = std::make_unique<OutgoingCall>(dialer_, lease_.workers(worker).address(),
                                             std::initializer_list<Cancellation*>{});
  call->context()->AddMetadata(kLeaseKey, lease_.workers(worker).secret());
  call->context()->set_deadline(call_->context()->deadline());
  return call;
}

absl::StatusOr<load::Totals> DirectLoad::DealOut(const TextWriter& text) {
  std::vector<BlockDealer::Worker> workers;
  workers.reserve(lease_.workers_size());
  for (int worker = 0; worker < lease_.workers_size(); ++worker) {
    workers.push_back({lease_.workers(worker).name(), [this, worker] {
                         return StartGrpcUpload(*workers_[worker], NewWorkerCall(worker));
                       }});
  }
  const Cancellation never;
  BlockDealer dealer({.text = lease_.text(),
                      .cutting = {lease_.block_size(), lease_.format() == v1::FORMAT_LINES},
                      .replicas = lease_.replicas(),
                      .durable = true,
                      .check_utf8 = lease_.check_utf8(),
                      .index = lease_.index()},
                     std::move(workers), never);
  DecodedText checked(dealer.sink(), lease_.format());
  if (text != nullptr) {
    MPC_RETURN_IF_ERROR(text(IsOfSequences(lease_.format()) ? checked : dealer.sink()));
  }
  MPC_ASSIGN_OR_RETURN(const BlockDealer::Deal deal, dealer.Finish());
  load::Totals totals;
  totals.set_size(deal.totals.size);
  totals.set_stored_size(deal.totals.stored_size);
  totals.set_records(deal.totals.records);
  totals.set_valid_utf8(deal.totals.valid_utf8);
  totals.mutable_histogram()->Add(deal.totals.histogram.begin(), deal.totals.histogram.end());
  return totals;
}

absl::StatusOr<load::LoadReply> DirectLoad::Ask(const load::LoadStep& step) {
  load::LoadReply reply;
  if (stream_->Write(step) && stream_->Read(&reply)) return reply;
  return EndedEarly(call_->Outcome(stream_->Finish()));
}

absl::Status DirectLoad::GiveUp(const absl::Status& error) {
  stream_->WritesDone();
  const absl::Status end = call_->Outcome(stream_->Finish());
  return absl::IsUnavailable(end) || absl::IsDeadlineExceeded(end) ? end : error;
}

}  // namespace mpcmatch
