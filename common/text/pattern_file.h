#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "common/base/spool.h"
#include "common/base/status.h"
#include "common/pattern/parser.h"

namespace mpcmatch {

struct PatternFileOptions {
  Syntax syntax = Syntax::kWildcard;
  // Whether the text to be searched is `raw`. With Syntax::kFixed, the pattern is then the file's
  // exact bytes: nothing is decompressed, decoded or dropped. That does not apply to a list.
  bool raw_text = false;
  // The text's --encoding. It applies to a pattern file that is not UTF-8.
  std::string encoding;
  std::function<void(std::string_view message)> on_warning;  // May be null.
};

// Reads the source of a pattern for --pattern-file; "-" is standard input. The file may be
// compressed, or UTF-16. The final line end and any blank lines after it are dropped, and a FASTA
// file of one record gives its sequence. Several lines or records are refused, but a hex signature
// may span lines. A large pattern is mapped, not held on the heap. Errors name the file.
absl::StatusOr<Spool::Contents> ReadPatternFile(const std::string& path,
                                                const PatternFileOptions& options = {});

}  // namespace mpcmatch
