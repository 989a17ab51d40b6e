// Turns `POST /api/METHOD` into a call of the public gRPC API, with the request's Authorization
// header as the call's. It leaves tokens and rights to the API, so the two cannot differ.
//
// The body is the request in protobuf's JSON form. The response has a line for each reply, and a
// last one for the status. Empty lines fill the silences.
//
//   {"reply":{"plan":{"jobId":"7", ...}}}
//   {"status":{"code":"CANCELLED","message":"job 7 was cancelled"}}
#pragma once

#include <memory>
#include <string_view>

#include <grpcpp/channel.h>

#include "common/daemon/http.h"

namespace mpcmatch {

HttpResponse CallApi(const std::shared_ptr<grpc::Channel>& channel, std::string_view method,
                     const HttpRequest& request);

}  // namespace mpcmatch
