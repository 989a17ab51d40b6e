#include "common/base/log.h"

namespace mpcmatch {
namespace {

LogSink log_sink = nullptr;

}  // namespace

void SetLogSink(LogSink sink) { log_sink = sink; }

void WriteLog(LogLevel level, std::string_view line) {
  if (log_sink != nullptr) log_sink(level, line);
}

}  // namespace mpcmatch
