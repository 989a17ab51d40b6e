#include "common/daemon/gate.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include "common/rpc/dialer.h"

namespace mpcmatch {
namespace {

constexpr absl::Duration kCheckInterval = absl::Milliseconds(100);
// A cancelled handler that is still there after this many is blocked on its caller.
constexpr int kChecksBeforeHangUp = 20;
constexpr size_t kLongestErrorMessage = 2000;  // Trailers have 8 KiB, and escapes triple a byte.

}  // namespace

Gate::Gate(const std::string& token)
    : open_(token.empty()),
      digest_(DigestOf("Bearer " + token)),
      watcher_(kCheckInterval, [this](Cancellation&) { CheckCalls(); }) {}

Gate::Digest Gate::DigestOf(std::string_view text) {
  Digest digest;
  SHA256(reinterpret_cast<const unsigned char*>(text.data()), text.size(), digest.data());
  return digest;
}

absl::Status Gate::CheckToken(const grpc::ServerContext& context) const {
  if (open_) return absl::OkStatus();
  const auto given = context.client_metadata().find(kTokenKey);
  if (given == context.client_metadata().end()) {
    return absl::UnauthenticatedError(
        "the cluster needs a token; set MPC_TOKEN, or give --token-file");
  }
  // Comparing digests gives away neither a common prefix nor the length.
  const Digest digest = DigestOf({given->second.data(), given->second.size()});
  if (CRYPTO_memcmp(digest.data(), digest_.data(), digest.size()) == 0) return absl::OkStatus();
  return absl::UnauthenticatedError("the token is wrong; check MPC_TOKEN or --token-file");
}

grpc::Status Gate::Serve(grpc::ServerContext* context, const Handler& handler) {
  return ServeWithoutToken(context, [&](Cancellation& cancellation) {
    MPC_RETURN_IF_ERROR(CheckToken(*context));
    return handler(cancellation);
  });
}

grpc::Status Gate::ServeWithoutToken(grpc::ServerContext* context, const Handler& handler) {
  mutex_.Lock();
  Cancellation& cancellation = calls_[context].cancellation;
  mutex_.Unlock();
  const absl::Status status = handler(cancellation);
  mutex_.Lock();
  calls_.erase(context);
  mutex_.Unlock();
  if (status.ok()) return grpc::Status::OK;
  context->AddTrailingMetadata(kServerErrorKey, "1");
  return {static_cast<grpc::StatusCode>(status.code()),
          std::string(status.message().substr(0, kLongestErrorMessage))};
}

void Gate::CancelAll(const absl::Status& reason) {
  const absl::MutexLock lock(&mutex_);
  for (auto& [context, call] : calls_) call.cancellation.Cancel(reason);
}

void Gate::CheckCalls() {
  const absl::MutexLock lock(&mutex_);
  for (auto& [context, call] : calls_) {
    if (call.cancellation.cancelled()) {
      if (++call.checks_since_cancelled == kChecksBeforeHangUp) context->TryCancel();
    } else if (context->IsCancelled()) {
      call.cancellation.Cancel(context->deadline() <= std::chrono::system_clock::now()
                                   ? absl::DeadlineExceededError("the deadline passed")
                                   : absl::CancelledError("the caller went away"));
    }
  }
}

}  // namespace mpcmatch
