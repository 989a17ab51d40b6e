#include "mpcctl/arguments/text_source.h"

#include <unistd.h>

#include <algorithm>
#include <utility>

#include "common/api/formats.h"
#include "common/block/limits.h"
#include "common/input/chunk.h"

namespace mpcmatch {

absl::StatusOr<TextSource> TextSource::Open(const Arguments& arguments,
                                            std::vector<std::string> paths, InputOptions options) {
  MPC_ASSIGN_OR_RETURN(const uint64_t block_size,
                       arguments.Size(flag::kBlockSize, 1, kMaxBlockSize));
  options.format = ParseTextFormat(arguments.Text(flag::kFormat));
  options.hints.encoding = arguments.Text(flag::kEncoding);
  options.decompress = !arguments.Has(flag::kNoDecompress);
  options.filter = {arguments.Values(flag::kInclude), arguments.Values(flag::kExclude),
                    arguments.Has(flag::kArchives)};
  if (options.format == TextFormat::kRaw) {
    MPC_RETURN_IF_ERROR(arguments.Forbid(
        {&flag::kEncoding}, "cannot be combined with --format raw, which decodes nothing"));
  }
  const bool typed = ReadsStandardInput(paths) && isatty(STDIN_FILENO) == 1;
  MPC_ASSIGN_OR_RETURN(Inputs inputs, Inputs::Open(std::move(paths), std::move(options)));
  // The cutter would refuse it too, but perhaps only after it has stored a million blocks. The
  // size of a file of sequences says too little of their text.
  if (block_size > 0 && block_size < kTinyBlockSize && !IsOfSequences(ApiFormat(inputs.format()))) {
    MPC_RETURN_IF_ERROR(CheckBlockCount(inputs.size().value_or(0), block_size, kMaxTinyBlocks));
  }
  return TextSource{std::move(inputs), block_size, typed};
}

v1::Format TextSource::format() const { return ApiFormat(inputs.format()); }

bool ReadsStandardInput(const std::vector<std::string>& paths) {
  return paths.empty() || std::ranges::find(paths, "-") != paths.end();
}

}  // namespace mpcmatch
