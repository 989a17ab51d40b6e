#include "common/daemon/gate.h"

#include "common/rpc/outgoing_call.h"

namespace mpcmatch {
namespace {

constexpr absl::Duration kCheckInterval = absl::Milliseconds(100);
// A cancelled handler that is still there after this many is blocked on its caller.
constexpr int kChecksBeforeHangUp = 20;
constexpr size_t kLongestErrorMessage = 2000;  // Trailers have 8 KiB, and escapes triple a byte.

}  // namespace

std::optional<std::string> MetadataOf(const grpc::ServerContext& context, const char* key) {
  const auto entry = context.client_metadata().find(key);
  if (entry == context.client_metadata().end()) return std::nullopt;
  return std::string(entry->second.data(), entry->second.size());
}

Gate::Gate(const std::string& token)
    : token_hash_(token.empty() ? "" : HashOfToken(token)),
      watcher_(kCheckInterval, [this](Cancellation&) { CheckCalls(); }) {}

absl::StatusOr<Caller> Gate::Identify(Call& call) {
  constexpr std::string_view kScheme = "Bearer ";
  if (token_hash_.empty()) return Caller::Administrator();
  const std::optional<std::string> given = MetadataOf(*call.context, kTokenKey);
  if (!given) {
    return absl::UnauthenticatedError(
        "the cluster needs a token; set MPC_TOKEN, or give --token-file");
  }
  if (given->starts_with(kScheme)) {
    // The time that it takes to compare hashes says nothing of the tokens.
    const std::string hash = HashOfToken(given->substr(kScheme.size()));
    if (hash == token_hash_) return Caller::Administrator();
    const absl::MutexLock lock(&mutex_);
    if (const Caller* caller = access_list_.Find(hash)) {
      call.token_hash = hash;
      return *caller;
    }
  }
  return absl::UnauthenticatedError("the token is wrong; check MPC_TOKEN or --token-file");
}

grpc::Status Gate::Serve(grpc::ServerContext* context, const Handler& handler) {
  return ServeCaller(context, [&](const Caller& caller, Cancellation& cancellation) {
    if (caller.administrator) return handler(cancellation);
    return absl::PermissionDeniedError(
        Cat("this call needs the cluster's own token, and not that of ", caller.name));
  });
}

grpc::Status Gate::ServeCaller(grpc::ServerContext* context, const CallerHandler& handler) {
  return Track(context, [&](Call& call) -> absl::Status {
    MPC_ASSIGN_OR_RETURN(const Caller caller, Identify(call));
    return handler(caller, call.cancellation);
  });
}

grpc::Status Gate::ServeWithoutToken(grpc::ServerContext* context, const Handler& handler) {
  return Track(context, [&](Call& call) { return handler(call.cancellation); });
}

grpc::Status Gate::Track(grpc::ServerContext* context,
                         const std::function<absl::Status(Call&)>& serve) {
  mutex_.Lock();
  const auto call = calls_.emplace(calls_.end());
  call->context = context;
  absl::Status status = closed_;
  mutex_.Unlock();
  if (status.ok()) status = serve(*call);
  mutex_.Lock();
  calls_.erase(call);
  mutex_.Unlock();
  if (status.ok()) return grpc::Status::OK;
  context->AddTrailingMetadata(kServerErrorKey, "1");
  return {static_cast<grpc::StatusCode>(status.code()),
          std::string(status.message().substr(0, kLongestErrorMessage))};
}

void Gate::SetAccessList(AccessList list) {
  const absl::MutexLock lock(&mutex_);
  for (Call& call : calls_) {
    const Caller* before = access_list_.Find(call.token_hash);
    const Caller* now = list.Find(call.token_hash);
    if (before == nullptr || (now != nullptr && now->KeepsRightsOf(*before))) continue;
    call.cancellation.Cancel(
        now == nullptr ? absl::UnauthenticatedError("the token has been revoked")
                       : absl::PermissionDeniedError("the token's rights have changed; try again"));
  }
  access_list_ = std::move(list);
}

void Gate::CancelAll(const absl::Status& reason) {
  const absl::MutexLock lock(&mutex_);
  closed_ = reason;
  for (Call& call : calls_) call.cancellation.Cancel(reason);
}

void Gate::CheckCalls() {
  const absl::MutexLock lock(&mutex_);
  for (Call& call : calls_) {
    if (call.cancellation.cancelled()) {
      if (++call.checks_since_cancelled == kChecksBeforeHangUp) call.context->TryCancel();
    } else if (call.context->IsCancelled()) {
      call.cancellation.Cancel(call.context->deadline() <= std::chrono::system_clock::now()
                                   ? absl::DeadlineExceededError("the deadline passed")
                                   : absl::CancelledError("the caller went away"));
    }
  }
}

}  // namespace mpcmatch
