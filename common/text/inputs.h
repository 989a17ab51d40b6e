// Turns the paths of a command line into one text. docs/input.md has the rules.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/status.h"
#include "common/block/text_sink.h"
#include "common/text/format.h"
#include "common/text/name_filter.h"

namespace mpcmatch {

struct InputOptions {
  std::optional<TextFormat> format;  // Detected if absent.
  std::string encoding;              // A name that iconv knows; empty for UTF-8 or UTF-16.
  bool decompress = true;
  NameFilter filter;
};

// They are called on the thread that reads, and any may be null.
struct InputCallbacks {
  // One line, without a "warning:" in front.
  std::function<void(std::string_view message)> on_warning;
  // The bytes taken so far from all inputs, before decompression. Called often: keep it cheap.
  // A file that goes to TextSink::AppendMapped counts all at once, when that call has returned.
  std::function<void(uint64_t consumed)> on_progress;
  // Comes before the sections of each file.
  std::function<void(std::string_view name)> on_file;
};

// Files, directories, pipes and devices that hold a text in one format. It keeps only a few
// descriptors open, and its memory does not grow with the size of the text.
class Inputs {
 public:
  // "-" is standard input, and so is an empty list. Waits for the first bytes of a pipe only if the
  // format depends on them. Fails if a path is missing or unreadable, if the encoding is unknown,
  // or if the first files disagree on their format; later ones are checked by Read.
  static absl::StatusOr<Inputs> Open(std::vector<std::string> paths, InputOptions options = {});

  Inputs(Inputs&&) noexcept;
  Inputs& operator=(Inputs&&) noexcept;
  ~Inputs();

  // kLines if it was to be detected and every input is empty.
  TextFormat format() const;

  // What on_progress will count up to. Absent if an input is a pipe.
  std::optional<uint64_t> size() const;

  // Writes every input to `sink`, in order. The sink's errors are returned unchanged; all others
  // name the file. Call it once.
  absl::Status Read(TextSink& sink, const InputCallbacks& callbacks = {});

 private:
  class State;

  explicit Inputs(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace mpcmatch
