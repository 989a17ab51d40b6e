#include "coordinator/web/site.h"

#include "coordinator/web/gateway.h"
#include "coordinator/web/origin_policy.h"
#include "coordinator/web/page_files.h"

namespace mpcmatch {
namespace {

constexpr std::string_view kApiPrefix = "/api/";

constexpr std::pair<const char*, const char*> kSiteHeaders[] = {
    // Only the page's own files run, and they reach only this origin. With no trusted types, the
    // browser refuses to parse any string as HTML, so a record's name cannot become markup.
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
     "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
     "require-trusted-types-for 'script'; trusted-types 'none'"},
    {"X-Content-Type-Options", "nosniff"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Referrer-Policy", "same-origin"},
    {"Cache-Control", "no-store"},
};

const char* ContentTypeOf(std::string_view path) {
  if (path.ends_with(".html")) return "text/html; charset=utf-8";
  if (path.ends_with(".css")) return "text/css; charset=utf-8";
  if (path.ends_with(".svg")) return "image/svg+xml";
  return "text/javascript; charset=utf-8";
}

HttpResponse ServePageFile(const HttpRequest& request) {
  if (request.method != "GET" && request.method != "HEAD") {
    HttpResponse response = HttpResponse::Text(405, "the page's files can only be read\n");
    response.headers.emplace_back("Allow", "GET, HEAD");
    return response;
  }
  const std::string path = request.path == "/" ? "/index.html" : request.path;
  for (const PageFile& file : PageFiles()) {
    if (file.path != path) continue;
    return {.headers = {{"Content-Type", ContentTypeOf(path)}}, .body = std::string(file.bytes)};
  }
  return HttpResponse::Text(404, "try /, /healthz or /metrics\n");
}

HttpResponse Route(const HttpRequest& request, const OriginPolicy& policy,
                   const std::shared_ptr<grpc::Channel>& channel) {
  if (std::optional<HttpResponse> refusal = policy.Refuse(request)) return *std::move(refusal);
  if (!request.path.starts_with(kApiPrefix)) return ServePageFile(request);
  return CallApi(channel, request.path.substr(kApiPrefix.size()), request);
}

}  // namespace

absl::StatusOr<Server::SiteMaker> PrepareSite(const std::string& listen, const std::string& hosts,
                                              bool needs_tls) {
  MPC_ASSIGN_OR_RETURN(const OriginPolicy policy, OriginPolicy::Create(listen, hosts, needs_tls));
  return [policy](const std::shared_ptr<grpc::Channel>& channel) -> HttpHandler {
    return [policy, channel](const HttpRequest& request) {
      HttpResponse response = Route(request, policy, channel);
      response.headers.insert(response.headers.end(), std::begin(kSiteHeaders),
                              std::end(kSiteHeaders));
      return response;
    };
  };
}

}  // namespace mpcmatch
