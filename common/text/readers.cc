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

absl::Status ReadText(std::unique_ptr<Source> source, TextFormat format,
                      const std::string& encoding, RecordSink& sink) {
  if (format != TextFormat::kRaw) {
    MPC_ASSIGN_OR_RETURN(source, Decode(std::move(source), encoding));
  }
  return ReadDecoded(*source, format, sink);
}

absl::Status ReadDecoded(Source& source, TextFormat format, RecordSink& sink) {
  if (format == TextFormat::kFasta) return ReadFasta(source, sink);
  if (format == TextFormat::kFastq) return ReadFastq(source, sink);
  if (format == TextFormat::kLines) WarnOfBareReturns(source);
  MPC_RETURN_IF_ERROR(sink.StartSection(source.name()));
  return source.Drain(sink);
}

}  // namespace mpcmatch
