#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "common/text/format.h"
#include "common/text/source.h"

namespace mpcmatch {

// The format that `--format auto` gives to `source`, which has been decompressed if it is to be,
// but not decoded. Nothing if it is empty. Takes no bytes from it, and goes by those that it has
// even if it has failed.
std::optional<TextFormat> DetectFormat(Source& source, const std::string& encoding);

// A quick test for the commonest kind of file: whether one that starts with `head` is certain to be
// read as lines just as it is, with nothing to decompress, decode or warn of. REQUIRES: no encoding
// has been named, and no format but perhaps lines.
bool IsPlainLines(std::string_view name, std::string_view head, bool format_is_given);

// FASTA or FASTQ, if the extension before any suffix of compression says so.
std::optional<TextFormat> FormatByExtension(std::string_view path);

// `head` is the start of a decoded text, and `whole` says whether it is all of it.
bool LooksLikeFasta(std::string_view head, bool whole);
bool LooksLikeFastq(std::string_view head, bool whole);

}  // namespace mpcmatch
