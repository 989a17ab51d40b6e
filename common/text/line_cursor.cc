#include "common/text/line_cursor.h"

#include <string>

#include "common/text/scan.h"

namespace mpcmatch {

std::optional<char> LineCursor::SkipBlanks() {
  while (true) {
    const std::string_view rest = source_.Peek(2);
    if (rest.empty()) return std::nullopt;
    const char byte = rest.front();
    if (IsSpace(byte)) {
      line_ += IsLineEnd(byte);
      source_.Skip(rest.starts_with("\r\n") ? 2 : 1);
    } else if (!SkipInvisible()) {
      return byte;
    }
  }
}

bool LineCursor::SkipInvisible() {
  const std::string_view rest = source_.Peek(3);
  for (const std::string_view unseen : {"\xC2\xA0", "\xE2\x80\x8B", "\x1A", "\xEF\xBB\xBF"}) {
    if (rest.starts_with(unseen)) {
      source_.Skip(unseen.size());
      return true;
    }
  }
  return false;
}

uint64_t LineCursor::SkipRestOfLine(RecordSink* header) {
  uint64_t skipped = 0;
  while (true) {
    const std::string_view rest = source_.Peek();
    const size_t size = FindLineEnd(rest);
    if (header != nullptr) header->AddSurroundings(rest.substr(0, size));
    source_.Skip(size);
    skipped += size;
    if (size < rest.size() || rest.empty()) return skipped;
  }
}

absl::StatusOr<std::string_view> LineCursor::TakeName() {
  std::string_view rest;
  size_t size = 0;
  while (size == rest.size() && size <= kMaxNameSize) {
    rest = source_.Peek(size + 1);
    if (rest.size() == size) break;
    size += FindSpace(rest.substr(size));
  }
  if (size > kMaxNameSize) {
    return source_.Malformed(Cat("the record name ", Quote(rest), " is past the limit of ",
                                 FormatSize(kMaxNameSize), "; shorten it, or use --format lines"));
  }
  return source_.Take(size);
}

absl::Status LineCursor::TakeHeader(RecordSink& sink) {
  std::string start(source_.Take(1));
  while (start[0] == '>' && start.size() < kMaxNameSize &&
         (source_.StartsWith(" ") || source_.StartsWith("\t"))) {
    start += source_.Take(1);
  }
  MPC_ASSIGN_OR_RETURN(const std::string_view name, TakeName());
  MPC_RETURN_IF_ERROR(sink.StartSection(name));
  sink.AddSurroundings(start);
  sink.AddSurroundings(name);
  SkipRestOfLine(&sink);
  sink.AddSurroundings("\n");
  return absl::OkStatus();
}

}  // namespace mpcmatch
