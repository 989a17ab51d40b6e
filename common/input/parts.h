// Cuts a large FASTA or FASTQ file between records, so that several threads can read it at once.
#pragma once

#include <cstdint>

#include "common/text/format.h"
#include "common/text/source.h"

namespace mpcmatch {

// What is left of `source`, if it is worth reading in parts. Takes nothing from it.
std::optional<FileRange> RangeToReadInParts(Source& source, TextFormat format);

// Where the first part of `range` ends: at the start of a record, or at the end of the range.
uint64_t EndOfFirstPart(const FileRange& range, TextFormat format);

}  // namespace mpcmatch
