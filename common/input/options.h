#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "common/base/status.h"
#include "common/input/name_filter.h"
#include "common/input/sequence_origins.h"
#include "common/text/detect.h"

namespace mpcmatch {

struct InputOptions {
  std::optional<TextFormat> format;  // Detected for each file if absent.
  FormatHints hints;
  bool decompress = true;
  NameFilter filter;  // It also says whether archives are opened.
  // The inputs are to be a dataset: they must have one format, and any fault ends the reading.
  bool all_or_nothing = false;
  bool keep_empty = false;  // Write the records that have no bytes too, if they are not lines.
  // Read only FASTA and FASTQ, and put a copy of each record in the notes.
  bool copy_sequences = false;
  bool prefix_names = false;  // Name a sequence `file:name`.
  // The pattern looks like a sequence or is not known yet, so a file of sequences that is read as
  // lines is worth a warning.
  bool may_want_sequences = false;
  bool compare_formats = false;  // Have Open look at every file, for Inputs::formats_differ.
  size_t threads = 1;
};

// They are called one at a time and in the order of the text, on any thread. Any may be null.
struct InputCallbacks {
  // One line, without a "warning:" in front.
  std::function<void(std::string_view message)> on_warning;
  // A file could not be read, or not to its end. The error names it.
  std::function<void(const absl::Status& error)> on_error;
  // The bytes taken so far from all inputs, before decompression, and those of text made of them.
  std::function<void(uint64_t consumed, uint64_t text)> on_progress;
  // Gets the notes on sequences before the sink gets the sequences.
  SequenceOrigins* origins = nullptr;
};

}  // namespace mpcmatch
