// Takes the place of common/rpc/dialer.cc. A simulated host has one listener, so ports do not
// count.

#include "common/rpc/dialer.h"

namespace mpcmatch {

Dialer::Dialer(const Secrets& secrets, Role role)
    : role_(role), authorization_(secrets.token.empty() ? "" : "Bearer " + secrets.token) {}

std::shared_ptr<grpc::Channel> Dialer::Dial(const std::string& address) const {
  return std::make_shared<grpc::Channel>(grpc::Channel{address.substr(0, address.find(':'))});
}

void RouteGrpcLog() {}

}  // namespace mpcmatch
