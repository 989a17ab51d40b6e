// A request and its response, apart from the library that speaks HTTP.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace mpcmatch {

struct HttpRequest {
  // `name` is in small letters. Empty if there is no such header.
  std::string_view Header(const std::string& name) const {
    const auto found = headers.find(name);
    return found == headers.end() ? std::string_view() : found->second;
  }

  std::string method;
  std::string path;  // Without the query.
  // By their names in small letters. The values of a repeated one are joined with commas.
  std::map<std::string, std::string> headers;
  std::string body;
  bool secure = false;  // Whether it came over TLS.
};

struct HttpResponse {
  static HttpResponse Text(int status, std::string body) {
    return {status, {{"Content-Type", "text/plain; charset=utf-8"}}, std::move(body)};
  }

  int status = 200;
  std::vector<std::pair<std::string, std::string>> headers;
  std::string body;
  // If set, gives the rest of the body part by part, and then nullopt. A client that has gone away
  // is noticed only by sending to it, so each call should give some bytes within a second. It is
  // destroyed when the response has ended, for whatever reason.
  std::function<std::optional<std::string>()> more;
};

// Called on several threads at once, and may block.
using HttpHandler = std::function<HttpResponse(const HttpRequest&)>;

}  // namespace mpcmatch
