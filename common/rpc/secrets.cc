#include "common/rpc/secrets.h"

#include <algorithm>

#include <absl/strings/ascii.h>

#include "common/base/file.h"

namespace mpcmatch {
namespace {

absl::StatusOr<std::string> ReadPem(std::string_view flag, const std::string& path) {
  if (path.empty()) return "";
  absl::StatusOr<std::string> pem = ReadFile(path);
  if (!pem.ok()) return Annotate(pem.status(), flag);
  if (pem->find("-----BEGIN ") != std::string::npos) return pem;
  return absl::InvalidArgumentError(Cat(flag, ": ", path, " is not a PEM file"));
}

}  // namespace

absl::StatusOr<Secrets> Secrets::Load(const Access& access) {
  Secrets secrets{.token = access.token};
  if (!access.token_file.empty()) {
    const absl::StatusOr<std::string> text = ReadFile(access.token_file);
    if (!text.ok()) return Annotate(text.status(), "--token-file");
    secrets.token = std::string(absl::StripAsciiWhitespace(*text));
    if (secrets.token.empty()) {
      return absl::InvalidArgumentError(Cat("--token-file: ", access.token_file, " is empty"));
    }
  }
  if (secrets.token.size() > 4096 || !std::ranges::all_of(secrets.token, absl::ascii_isprint)) {
    return absl::InvalidArgumentError(
        "the token must be one line of at most 4096 printable ASCII characters");
  }
  if (access.tls_cert.empty() != access.tls_key.empty()) {
    return absl::InvalidArgumentError("--tls-cert and --tls-key must be given together");
  }
  MPC_ASSIGN_OR_RETURN(secrets.certificate, ReadPem("--tls-cert", access.tls_cert));
  MPC_ASSIGN_OR_RETURN(secrets.key, ReadPem("--tls-key", access.tls_key));
  MPC_ASSIGN_OR_RETURN(secrets.authority, ReadPem("--tls-ca", access.tls_ca));
  return secrets;
}

}  // namespace mpcmatch
