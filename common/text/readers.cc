#include "common/text/readers.h"

#include "common/text/encoding.h"

namespace mpcmatch {
namespace {

void WarnOfBareReturns(Source& source) {
  const std::string_view head = source.PeekHead();
  if (head.find('\n') != std::string_view::npos) return;
  // The last byte may be half of a CRLF, and otherwise divides nothing.
  if (head.substr(0, head.size() - 1).find('\r') == std::string_view::npos) return;
  source.Warn("it has CR but no LF, and CR alone ends no line; convert it with tr '\\r' '\\n'");
}

}  // namespace

absl::StatusOr<std::unique_ptr<Source>> DecodeFor(TextFormat format, std::unique_ptr<Source> source,
                                                  const std::string& encoding) {
  if (!IsText(format)) return source;
  return Decode(std::move(source), encoding);
}

absl::Status ReadDecoded(Source& source, TextFormat format, RecordSink& sink) {
  switch (format) {
    case TextFormat::kFasta:
      return ReadFasta(source, sink);
    case TextFormat::kFastq:
      return ReadFastq(source, sink);
    case TextFormat::kBam:
      return ReadBam(source, sink);
    case TextFormat::kSam:
      return ReadSam(source, sink);
    case TextFormat::kTwoBit:
      return ReadTwoBit(source, sink);
    case TextFormat::kGenbank:
      return ReadGenbank(source, sink);
    case TextFormat::kEmbl:
      return ReadEmbl(source, sink);
    case TextFormat::kLines:
      WarnOfBareReturns(source);
      break;
    case TextFormat::kRaw:
      break;
  }
  MPC_RETURN_IF_ERROR(sink.StartSection(source.name()));
  return source.Drain(sink);
}

}  // namespace mpcmatch
