#pragma once

#include <google/protobuf/message.h>
#include <google/protobuf/unknown_field_set.h>

#include "common/base/status.h"

namespace mpcmatch {

// Ignoring an option of a later release would answer another question than the one that was asked.
// Only a request from the network can have one, so an embedded search is spared the descriptors.
inline absl::Status CheckFieldsAreKnown(const google::protobuf::Message& request) {
  const auto& unknown = request.GetReflection()->GetUnknownFields(request);
  if (unknown.empty()) return absl::OkStatus();
  return absl::InvalidArgumentError(
      Cat("field ", unknown.field(0).number(), " of ", request.GetTypeName(),
          " is unknown to this release; leave it unset, or upgrade the cluster"));
}

}  // namespace mpcmatch
