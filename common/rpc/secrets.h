#pragma once

#include <string>

#include "common/base/status.h"
#include "common/rpc/access.h"

namespace mpcmatch {

// The contents of what an Access names.
struct Secrets {
  static absl::StatusOr<Secrets> Load(const Access& access);

  bool tls() const { return !certificate.empty() || !authority.empty(); }

  std::string token;
  std::string certificate;
  std::string key;
  std::string authority;
};

// The metadata key under which a call carries "Bearer TOKEN".
inline constexpr char kTokenKey[] = "authorization";

}  // namespace mpcmatch
