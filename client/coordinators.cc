#include "client/coordinators.h"

#include <algorithm>
#include <atomic>
#include <thread>

#include <absl/strings/str_join.h>

#include "common/base/clock.h"

namespace mpcmatch {
namespace {

// Twice what a standby may need.
constexpr absl::Duration kLongestWaitForLeader = absl::Seconds(20);
constexpr absl::Duration kPauseBetweenQuestions = absl::Milliseconds(200);
// Ends a call that is itself what brings each leader down.
constexpr int kMostTries = 10;

}  // namespace

Coordinators::Coordinators(const std::vector<Address>& addresses, const Secrets& secrets)
    : dialer_(secrets, Dialer::Role::kClient) {
  for (const Address& address : addresses) {
    const std::shared_ptr<grpc::Channel> channel = dialer_.Dial(address.ToString());
    links_.push_back(
        {address.ToString(), v1::MpcMatch::NewStub(channel), load::Leases::NewStub(channel)});
  }
}

std::unique_ptr<OutgoingCall> Coordinators::NewCall(const Link& link, absl::Duration deadline,
                                                    Cancellation* cancellation) const {
  using Cancellations = std::initializer_list<Cancellation*>;
  auto call =
      cancellation == nullptr
          ? std::make_unique<OutgoingCall>(dialer_, link.address, Cancellations{})
          : std::make_unique<OutgoingCall>(dialer_, link.address, Cancellations{cancellation});
  call->SetTimeout(deadline - SteadyNow());
  return call;
}

absl::Status Coordinators::CallLeader(
    absl::Duration deadline,
    const std::function<absl::Status(v1::MpcMatch::Stub&, OutgoingCall&)>& call,
    const std::function<bool()>& may_repeat) const {
  MPC_ASSIGN_OR_RETURN(Leader leader, FindLeader(deadline));
  for (int tries = 1;; ++tries) {
    const std::unique_ptr<OutgoingCall> outgoing = NewCall(*leader.link, deadline);
    absl::Status status = call(*leader.link->api, *outgoing);
    // A coordinator that stops leading hangs up on a client that is not reading, which is
    // CANCELLED.
    const bool maybe_lost = absl::IsUnavailable(status) || absl::IsCancelled(status);
    if (!maybe_lost || !several() || tries == kMostTries || !may_repeat()) return status;

    const uint64_t epoch = leader.epoch;
    MPC_ASSIGN_OR_RETURN(leader, FindLeader(deadline));
    const bool network_fault = absl::IsUnavailable(status) && !outgoing->FailedAtServer();
    if (leader.epoch == epoch && !network_fault) return status;
  }
}

absl::StatusOr<Coordinators::Leader> Coordinators::FindLeader(absl::Duration deadline) const {
  if (!several()) return Leader{&links_.front()};
  Cancellation over;
  std::vector<absl::StatusOr<uint64_t>> answers(links_.size());
  std::atomic<size_t> refusals = 0;
  std::vector<std::thread> askers;
  askers.reserve(links_.size());
  for (size_t i = 0; i < links_.size(); ++i) {
    askers.emplace_back([&, i] {
      answers[i] = AwaitLead(links_[i], over);
      // One refusal settles nothing: a standby may have yet to learn of a new token.
      if (answers[i].ok() || ++refusals == links_.size()) over.Cancel(absl::CancelledError());
    });
  }
  over.Sleep(std::min(kLongestWaitForLeader, deadline - SteadyNow()));
  over.Cancel(absl::CancelledError());
  for (std::thread& asker : askers) asker.join();

  Leader leader;
  for (size_t i = 0; i < links_.size(); ++i) {
    if (answers[i].ok() && *answers[i] >= leader.epoch) leader = {&links_[i], *answers[i]};
  }
  if (leader.link != nullptr) return leader;
  std::vector<std::string> reasons;
  for (const absl::StatusOr<uint64_t>& answer : answers) {
    if (!absl::IsUnavailable(answer.status())) return answer.status();
    reasons.emplace_back(answer.status().message());
  }
  return absl::Status(
      SteadyNow() < deadline ? absl::StatusCode::kUnavailable : absl::StatusCode::kDeadlineExceeded,
      Cat("no coordinator leads: ", absl::StrJoin(reasons, "; ")));
}

absl::StatusOr<uint64_t> Coordinators::AwaitLead(const Link& link, Cancellation& over) const {
  absl::Status last = absl::UnavailableError(Cat(link.address, " does not answer"));
  do {
    const std::unique_ptr<OutgoingCall> call = NewCall(link, absl::InfiniteDuration(), &over);
    v1::Leader leader;
    const absl::Status status = call->Outcome(link.api->GetLeader(call->context(), {}, &leader));
    if (status.ok()) return leader.epoch();
    if (over.cancelled()) break;
    // A coordinator cancels the calls that are under way when it shuts down.
    if (!absl::IsUnavailable(status) && !absl::IsCancelled(status)) return status;
    last = absl::UnavailableError(call->FailedAtServer() ? Annotate(status, link.address).message()
                                                         : status.message());
  } while (over.Sleep(kPauseBetweenQuestions));
  return last;
}

}  // namespace mpcmatch
