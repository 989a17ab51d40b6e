#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "common/text/format.h"
#include "common/text/source.h"

namespace mpcmatch {

// The format that `--format auto` gives to `source`, which has been decompressed if it is to be,
// but not decoded. Nothing if it is empty. Takes no bytes from it.
absl::StatusOr<std::optional<TextFormat>> DetectFormat(Source& source, const std::string& encoding);

// FASTA or FASTQ, if the extension before any suffix of compression says so.
std::optional<TextFormat> FormatByExtension(std::string_view path);

// `head` is the start of a decoded text, and `whole` says whether it is all of it.
bool LooksLikeFasta(std::string_view head, bool whole);
bool LooksLikeFastq(std::string_view head, bool whole);

}  // namespace mpcmatch
