#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/api/searcher.h"
#include "common/text/inputs.h"
#include "mpcctl/arguments.h"
#include "mpcctl/progress.h"

namespace mpcmatch {

// A file that has been read, and the number of sections with text that came before it. The server
// knows only sections, and a file of sequences has one for each.
struct FileStart {
  std::string name;
  uint64_t first_section = 0;
};

// The files of `load` or `submit`, opened as the flags say.
class TextSource {
 public:
  static absl::StatusOr<TextSource> Open(const Arguments& arguments,
                                         std::vector<std::string> paths);

  v1::Format format() const;
  // Zero for the default.
  uint64_t block_size() const { return block_size_; }

  // Reads the files, once, printing warnings and moving `bar`. It and this must outlive the writer.
  TextWriter Writer(ProgressBar& bar, std::string_view label);

  // Makes the writer note each file in the result, which lasts as long as this stays in place.
  const std::vector<FileStart>& TrackFiles() { return file_starts_.emplace(); }

 private:
  TextSource(Inputs inputs, uint64_t block_size, bool typed)
      : inputs_(std::move(inputs)), block_size_(block_size), typed_(typed) {}

  Inputs inputs_;
  uint64_t block_size_;
  bool typed_;  // Somebody types the text, and a bar would overwrite it.
  std::optional<std::vector<FileStart>> file_starts_;
};

bool ReadsStandardInput(const std::vector<std::string>& paths);

// Prints "mpcctl: warning: `message`" where the progress bar was.
void PrintWarning(std::string_view message);

}  // namespace mpcmatch
