// The steps that the readers of --pattern-file and of pattern lists share.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "common/base/spool.h"
#include "common/text/source.h"

namespace mpcmatch {

// Returns `source` decompressed and decoded. `encoding` is that of the text to be searched, so it
// applies only if `source` does not start as valid UTF-8.
absl::StatusOr<std::unique_ptr<Source>> DecodePatternSource(std::unique_ptr<Source> source,
                                                            const std::string& encoding);

// Keeps all the bytes that it is given, in the file's own mapping if that is offered. It fails with
// `too_large` as soon as they are more than `limit`.
class ByteCollector : public RecordSink {
 public:
  ByteCollector(uint64_t limit, absl::Status too_large)
      : limit_(limit), too_large_(std::move(too_large)) {}

  absl::Status StartSection(std::string_view /*name*/) override { return absl::OkStatus(); }
  absl::Status Append(std::string_view bytes) override;
  // Source::Drain makes this its only call.
  absl::Status AppendMapped(const std::shared_ptr<const Mapping>& mapping,
                            std::string_view bytes) override;

  absl::StatusOr<Spool::Contents> Finish() &&;

 private:
  const uint64_t limit_;
  const absl::Status too_large_;
  Spool spool_{""};
  std::optional<Spool::Contents> mapped_;
};

// All that is left of `source`, or `too_large` if that is more than `limit` bytes.
absl::StatusOr<Spool::Contents> CollectBytes(Source& source, uint64_t limit,
                                             absl::Status too_large);

}  // namespace mpcmatch
