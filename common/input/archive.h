#pragma once

#include <memory>
#include <optional>
#include <string>

#include "common/text/source.h"

namespace mpcmatch {

// Whether `source` starts a tar, zip or 7z archive. Takes nothing from it.
bool IsArchive(Source& source);

// Goes through the regular files of one archive as its bytes come. Nothing is written to disk.
class Archive {
 public:
  struct Member {
    std::string path;                // Inside the archive.
    std::unique_ptr<Source> source;  // Named ARCHIVE/PATH. It is valid until the next member.
    std::string link_target;  // In place of a source, for a second name of an earlier member.
  };

  // REQUIRES: IsArchive(*source).
  static absl::StatusOr<std::unique_ptr<Archive>> Open(std::unique_ptr<Source> source);
  virtual ~Archive() = default;

  // Nothing at the end, and also once a member's source has failed in a way that ends the archive.
  virtual absl::StatusOr<std::optional<Member>> Next() = 0;
};

}  // namespace mpcmatch
