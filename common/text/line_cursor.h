#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "common/text/source.h"

namespace mpcmatch {

// The steps that FASTA and FASTQ share. A line ends in LF, CRLF or CR, and may be of any length.
class LineCursor {
 public:
  explicit LineCursor(Source& source) : source_(source) {}

  // The number of the current line, from 1. A caller that takes lines from the source adds them.
  uint64_t line() const { return line_; }
  void AddLines(uint64_t count) { line_ += count; }

  // Skips white space, line ends and invisible characters. Returns the byte after them, if any.
  std::optional<char> SkipBlanks();

  // Skips one of the characters that editors and web pages leave unseen, if it comes next: a
  // no-break or zero-width space, a Ctrl-Z, or the byte-order mark of a file that was appended.
  bool SkipInvisible();

  // Moves to the end of the line, and returns how far that was. `header`, if given, gets the bytes.
  uint64_t SkipRestOfLine(RecordSink* header = nullptr);

  // Takes the bytes up to the next white space. They are valid until the source's next Peek.
  absl::StatusOr<std::string_view> TakeName();

  // Takes a header line, from its '>' or '@' on, and starts the section that it names.
  absl::Status TakeHeader(RecordSink& sink);

 private:
  Source& source_;
  uint64_t line_ = 1;
};

}  // namespace mpcmatch
