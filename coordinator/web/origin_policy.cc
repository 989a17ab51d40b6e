#include "coordinator/web/origin_policy.h"

#include <arpa/inet.h>

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>

#include "common/rpc/address.h"

namespace mpcmatch {
namespace {

bool IsIpAddress(const std::string& host) {
  in6_addr parsed{};
  return inet_pton(AF_INET, host.c_str(), &parsed) == 1 ||
         inet_pton(AF_INET6, host.c_str(), &parsed) == 1;
}

bool IsFromOwnOrigin(const HttpRequest& request, const std::string& authority) {
  const std::string origin = absl::AsciiStrToLower(std::string(request.Header("origin")));
  // Behind a proxy that ends TLS, the page's origin is https although the request is plain.
  if (!origin.empty() && origin != "https://" + authority &&
      (request.secure || origin != "http://" + authority)) {
    return false;
  }
  // A script or an image is fetched without an Origin header, but with this one. Following a link
  // to the page is harmless, since no address makes it start or stop anything.
  const std::string_view site = request.Header("sec-fetch-site");
  return site.empty() || site == "same-origin" || site == "none" ||
         (request.method == "GET" && request.Header("sec-fetch-dest") == "document");
}

}  // namespace

absl::StatusOr<OriginPolicy> OriginPolicy::Create(const std::string& listen,
                                                  const std::string& hosts, bool needs_tls) {
  if (listen.empty() && !hosts.empty()) {
    return absl::InvalidArgumentError("--http-hosts needs --http-listen");
  }
  OriginPolicy policy;
  policy.needs_tls_ = needs_tls;
  if (const auto own = Address::Parse(listen); own.ok()) {
    policy.names_.insert(absl::AsciiStrToLower(own->host));
  }
  for (const absl::string_view word : absl::StrSplit(hosts, ',', absl::SkipWhitespace())) {
    const std::string name = absl::AsciiStrToLower(absl::StripAsciiWhitespace(word));
    if (!Address::Parse(name + ":0").ok()) {
      return absl::InvalidArgumentError(
          Cat("--http-hosts: ", Quote(name),
              " is not a host name; write it without scheme or port, as in mpc.example.org"));
    }
    policy.names_.insert(name);
  }
  return policy;
}

bool OriginPolicy::IsOurHost(const std::string& authority) const {
  absl::StatusOr<Address> address = Address::Parse(authority);
  if (!address.ok()) address = Address::Parse(authority + ":0");
  return address.ok() && (IsIpAddress(address->host) || names_.contains(address->host));
}

std::optional<HttpResponse> OriginPolicy::Refuse(const HttpRequest& request) const {
  const std::string authority = absl::AsciiStrToLower(std::string(request.Header("host")));
  if (!IsOurHost(authority)) {
    return HttpResponse::Text(403,
                              Cat("this coordinator does not serve its page at ", Quote(authority),
                                  "; use its IP address, or add the name to its --http-hosts\n"));
  }
  if (!IsFromOwnOrigin(request, authority)) {
    return HttpResponse::Text(403, "this coordinator answers no request from another origin\n");
  }
  if (request.secure || !needs_tls_) return std::nullopt;
  // Anything but a visit is refused, or a script would go on sending its token in the clear first.
  const std::string page = Cat("https://", authority, "/");
  HttpResponse response = HttpResponse::Text(request.method == "GET" ? 307 : 403,
                                             Cat("this cluster uses TLS; go to ", page, "\n"));
  if (response.status == 307) response.headers.emplace_back("Location", page);
  return response;
}

}  // namespace mpcmatch
