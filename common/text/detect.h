#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "common/text/format.h"
#include "common/text/source.h"

namespace mpcmatch {

// What is known of a search that may decide the format of a file.
struct FormatHints {
  std::string encoding;          // A name that iconv knows; empty for UTF-8 or UTF-16.
  bool binary_pattern = false;   // It is for a signature, so a file that has NULs is to stay raw.
  bool pattern_has_nul = false;  // That too makes such a file stay raw.
  bool wants_sequences = false;  // It makes sense only on sequences.
};

// The format that `--format auto` gives to `source`, which has been decompressed if it is to be,
// but not decoded. Nothing if it is empty. Takes no bytes from it, and goes by those that it has
// even if it has failed. It may put a source with the same bytes in its place.
std::optional<TextFormat> DetectFormat(std::unique_ptr<Source>& source, const FormatHints& hints);

// A quick test for the commonest kind of file: whether one that starts with `head` is certain to be
// read as lines just as it is, with nothing to decompress, decode or warn of. REQUIRES: no encoding
// has been named, and no format but perhaps lines.
// It does not look for the formats of AnnotatedSequenceFormatOf.
bool IsPlainLines(std::string_view name, std::string_view head, bool format_is_given);

// FASTA or FASTQ, if the extension before any suffix of compression says so.
std::optional<TextFormat> FormatByExtension(std::string_view path);

// `head` is the start of a decoded text, and `whole` says whether it is all of it.
bool LooksLikeFasta(std::string_view head, bool whole);
bool LooksLikeFastq(std::string_view head, bool whole);

}  // namespace mpcmatch
