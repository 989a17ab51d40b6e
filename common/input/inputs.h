// Turns the paths of a command line into text. docs/input.md has the rules.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/api/stream_sink.h"
#include "common/input/options.h"

namespace mpcmatch {

// Files, directories, pipes and devices. Each thread keeps only a few descriptors open, and the
// memory does not grow with the size of the text.
class Inputs {
 public:
  // "-" is standard input, and so is an empty list. Waits for the first bytes of a pipe only if
  // format() depends on them. Fails if the encoding is unknown, or if there is one path and it is
  // missing or unreadable. With `all_or_nothing` any such path fails it, and so do first files that
  // disagree on their format; later ones are checked by Read.
  static absl::StatusOr<Inputs> Open(std::vector<std::string> paths, InputOptions options = {});

  Inputs(Inputs&&) noexcept;
  Inputs& operator=(Inputs&&) noexcept;
  ~Inputs();

  // That of the first input that is not empty, and kLines if there is none.
  TextFormat format() const;
  // Whether format() was given or found, and is not just the default for inputs that are all empty.
  bool has_format() const;
  // Whether all inputs are known to have that format.
  bool has_one_format() const;
  // Whether some are known not to have it.
  bool formats_differ() const;
  // Whether there is known to be just one file or pipe.
  bool is_one_file() const;

  // What on_progress will count up to. Absent if an input is a pipe, or without `all_or_nothing` a
  // directory, since a walk just for this would delay the first results.
  std::optional<uint64_t> size() const;

  // Writes every input to `sink`, in order. The sink's errors are returned unchanged; all others
  // name the file. Call one of these, once.
  absl::Status Read(StreamSink& sink, const InputCallbacks& callbacks = {});
  // REQUIRES: `all_or_nothing`.
  absl::Status ReadAsOneText(TextSink& sink, const InputCallbacks& callbacks = {});

 private:
  class State;

  explicit Inputs(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace mpcmatch
