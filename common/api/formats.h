#pragma once

#include "mpcmatch/v1/mpcmatch.pb.h"

namespace mpcmatch {

// Whether a file in `format` has a section for each sequence, rather than one for all of it.
constexpr bool IsOfSequences(v1::Format format) {
  return format == v1::FORMAT_FASTA || format == v1::FORMAT_FASTQ;
}

}  // namespace mpcmatch
