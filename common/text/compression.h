// gzip, zstd, xz, lzma, bzip2, lz4 and .Z, recognised by content.
#pragma once

#include <memory>
#include <string_view>

#include "common/text/source.h"

namespace mpcmatch {

// Whether `source` starts with a compressed stream. Takes nothing from it.
bool IsCompressed(Source& source);

// False if a file that starts with `head` surely is not. It is quicker than IsCompressed.
bool MayBeCompressed(std::string_view head);

// Returns what `source` decompresses to, or else `source` itself. Streams of one kind may follow
// each other, with zero bytes between or after them; anything else makes the result fail.
std::unique_ptr<Source> Decompress(std::unique_ptr<Source> source);

// "reads.fq" for "reads.fq.gz". REQUIRES: `path` is in lower case.
std::string_view WithoutCompressionSuffix(std::string_view path);

}  // namespace mpcmatch
