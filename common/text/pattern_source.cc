#include "common/text/pattern_source.h"

#include "common/base/utf8.h"
#include "common/text/compression.h"
#include "common/text/encoding.h"

namespace mpcmatch {

absl::StatusOr<std::unique_ptr<Source>> DecodePatternSource(std::unique_ptr<Source> source,
                                                            const std::string& encoding) {
  source = Decompress(std::move(source));
  Utf8Validator utf8;
  utf8.Feed(source->PeekHead());
  const bool is_utf8 = source->PeekHead().size() < kHeadSize ? utf8.valid() : !utf8.failed();
  return Decode(std::move(source), is_utf8 ? "" : encoding);
}

absl::Status ByteCollector::Append(std::string_view bytes) {
  if (spool_.size() + bytes.size() > limit_) return too_large_;
  return spool_.Append(bytes);
}

absl::Status ByteCollector::AppendMapped(const std::shared_ptr<const Mapping>& mapping,
                                         std::string_view bytes) {
  if (bytes.size() > limit_) return too_large_;
  mapped_ = {.bytes = bytes, .storage = mapping, .mapping = mapping};
  return absl::OkStatus();
}

absl::StatusOr<Spool::Contents> ByteCollector::Finish() && {
  if (mapped_) return *mapped_;
  return std::move(spool_).Finish();
}

absl::StatusOr<Spool::Contents> CollectBytes(Source& source, uint64_t limit,
                                             absl::Status too_large) {
  ByteCollector collector(limit, std::move(too_large));
  MPC_RETURN_IF_ERROR(source.Drain(collector));
  return std::move(collector).Finish();
}

}  // namespace mpcmatch
