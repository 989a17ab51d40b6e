// Logging for code that runs both in a daemon and, silently, inside mpcctl.
#pragma once

#include <string_view>

#include "common/base/strings.h"

namespace mpcmatch {

enum class LogLevel { kDebug, kInfo, kWarning };

using LogSink = void (*)(LogLevel, std::string_view);

// Call it before any thread starts. Without a sink, lines are dropped.
void SetLogSink(LogSink sink);

void WriteLog(LogLevel level, std::string_view line);

template <typename... Parts>
void LogInfo(const Parts&... parts) {
  WriteLog(LogLevel::kInfo, Cat(parts...));
}

template <typename... Parts>
void LogWarning(const Parts&... parts) {
  WriteLog(LogLevel::kWarning, Cat(parts...));
}

}  // namespace mpcmatch
