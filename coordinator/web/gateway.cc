#include "coordinator/web/gateway.h"

#include <algorithm>

#include <absl/strings/ascii.h>
#include <absl/strings/str_format.h>
#include <google/protobuf/util/json_util.h>

#include "common/base/status.h"
#include "coordinator/web/api_call.h"
#include "mpcmatch/v1/mpcmatch.pb.h"

namespace mpcmatch {
namespace {

// Those that the page needs. None of them changes a dataset.
constexpr std::string_view kGatewayMethods[] = {"GetStatus", "ListDatasets", "ListJobs", "Search",
                                                "Cancel"};
// How long the headers wait for the first reply, so that a refusal can have its own HTTP status.
constexpr absl::Duration kFirstReplyPatience = absl::Seconds(5);
// The job of a browser that has gone is cancelled after two of these.
constexpr absl::Duration kLongestSilence = absl::Milliseconds(250);
// A token has up to 4,096 characters, and gRPC refuses metadata of over 8 KiB without saying why.
constexpr size_t kLongestAuthorization = 5000;

int HttpStatusFor(absl::StatusCode code) {
  switch (code) {
    case absl::StatusCode::kOk:
      return 200;
    case absl::StatusCode::kInvalidArgument:
      return 400;
    case absl::StatusCode::kUnauthenticated:
      return 401;
    case absl::StatusCode::kPermissionDenied:
      return 403;
    case absl::StatusCode::kNotFound:
      return 404;
    case absl::StatusCode::kFailedPrecondition:
    case absl::StatusCode::kCancelled:
      return 409;
    case absl::StatusCode::kResourceExhausted:
      return 429;
    case absl::StatusCode::kUnavailable:
      return 503;
    default:
      return 500;
  }
}

std::string StatusLine(const absl::Status& status) {
  std::string message;
  for (const char byte : status.message()) {
    const bool plain = !absl::ascii_iscntrl(byte) && byte != '"' && byte != '\\';
    message += plain ? std::string(1, byte) : absl::StrFormat("\\u%04x", byte);
  }
  return Cat(R"({"status":{"code":")", absl::StatusCodeToString(status.code()), R"(","message":")",
             message, "\"}}\n");
}

HttpResponse LinesResponse(int status, std::string lines) {
  HttpResponse response{status, {{"Content-Type", "application/x-ndjson"}}, std::move(lines)};
  if (status == 401) response.headers.emplace_back("WWW-Authenticate", "Bearer");
  // Or nginx, as a proxy, would hold the rows back.
  response.headers.emplace_back("X-Accel-Buffering", "no");
  return response;
}

HttpResponse EndedResponse(const absl::Status& status) {
  return LinesResponse(HttpStatusFor(status.code()), StatusLine(status));
}

absl::Status OutcomeOf(const ApiCall& call) {
  return {static_cast<absl::StatusCode>(call.outcome()->error_code()),
          call.outcome()->error_message()};
}

std::string NextLine(ApiCall& call, absl::Duration patience) {
  const google::protobuf::Message* reply = call.Await(patience);
  if (reply == nullptr) return call.outcome() ? StatusLine(OutcomeOf(call)) : "\n";
  google::protobuf::util::JsonPrintOptions options;
  options.always_print_primitive_fields = true;
  std::string json;
  const auto printed = google::protobuf::util::MessageToJsonString(*reply, &json, options);
  return printed.ok() ? Cat(R"({"reply":)", json, "}\n")
                      : StatusLine(absl::InternalError(printed.ToString()));
}

absl::StatusOr<std::shared_ptr<ApiCall>> StartApiCall(const std::shared_ptr<grpc::Channel>& channel,
                                                      std::string_view name,
                                                      const HttpRequest& request) {
  if (std::ranges::find(kGatewayMethods, name) == std::end(kGatewayMethods)) {
    return absl::NotFoundError(Cat(Quote(name), " is no call that the web page may make"));
  }
  // A form on another site cannot send this type, whatever the browser.
  if (request.method != "POST" || !request.Header("content-type").starts_with("application/json")) {
    return absl::InvalidArgumentError("a call is a POST of application/json");
  }
  const std::string authorization(request.Header("authorization"));
  if (authorization.size() > kLongestAuthorization ||
      !std::ranges::all_of(authorization, absl::ascii_isprint)) {
    return absl::UnauthenticatedError("a token has at most 4096 printable ASCII characters");
  }
  const google::protobuf::MethodDescriptor& method = *v1::SearchRequest::descriptor()
                                                          ->file()
                                                          ->FindServiceByName("MpcMatch")
                                                          ->FindMethodByName(std::string(name));
  auto message = NewMessage(method.input_type());
  const auto parsed = google::protobuf::util::JsonStringToMessage(request.body, message.get());
  if (!parsed.ok()) {
    return absl::InvalidArgumentError(Cat("the body is no ", method.input_type()->name(),
                                          " in JSON: ", Quote(parsed.message().as_string())));
  }
  return std::make_shared<ApiCall>(channel, method, std::move(message), authorization);
}

}  // namespace

HttpResponse CallApi(const std::shared_ptr<grpc::Channel>& channel, std::string_view method,
                     const HttpRequest& request) {
  const absl::StatusOr<std::shared_ptr<ApiCall>> started = StartApiCall(channel, method, request);
  if (!started.ok()) return EndedResponse(started.status());
  const std::shared_ptr<ApiCall>& call = *started;
  HttpResponse response = LinesResponse(200, NextLine(*call, kFirstReplyPatience));
  if (call->outcome()) return EndedResponse(OutcomeOf(*call));
  response.more = [call]() -> std::optional<std::string> {
    if (call->outcome()) return std::nullopt;
    return NextLine(*call, kLongestSilence);
  };
  return response;
}

}  // namespace mpcmatch
