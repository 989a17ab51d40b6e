#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "common/base/file.h"

namespace mpcmatch {

// Collects bytes in memory and, once they are many, in a temporary file without a name.
class Spool {
 public:
  struct Contents {
    std::string_view bytes;  // Aligned for any integer.
    std::shared_ptr<const void> storage;
    std::shared_ptr<const Mapping> mapping;  // Null unless the bytes are in a file.
  };

  // An empty `folder` stands for $TMPDIR, or /tmp.
  explicit Spool(std::string folder) : folder_(std::move(folder)) {}

  absl::Status Append(std::string_view bytes);
  uint64_t size() const { return size_; }

  absl::StatusOr<Contents> Finish() &&;

 private:
  absl::Status Spill(std::string_view bytes);

  std::string folder_;
  std::string buffer_;
  File file_;
  uint64_t size_ = 0;
};

}  // namespace mpcmatch
