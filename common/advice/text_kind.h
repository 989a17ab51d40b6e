#pragma once

#include "common/block/block.h"

namespace mpcmatch {

// What a text turned out to be, by the bytes of a sample of it.
struct TextKind {
  explicit TextKind(const Histogram& sample);

  bool nucleotides = false;
  bool rna = false;  // Some of them have U for T.
  bool dna = false;
  bool protein = false;
  bool gapped = false;         // Like an alignment.
  bool wrapped_bases = false;  // Lines of nothing but nucleotides.
};

}  // namespace mpcmatch
