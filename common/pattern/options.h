#pragma once

#include <string>

#include "common/pattern/tolerance.h"

namespace mpcmatch {

// This enum and the next are in the order of the API's.
enum class Syntax { kWildcard, kFixed, kHex, kRegex, kProsite };

// A source is found on the minus strand of DNA by searching for its reverse complement.
enum class Strands { kPlus, kMinus, kBoth };

// What the records of the text are made of.
enum class Content {
  kBytes,      // Any bytes.
  kSequences,  // Bytes other than line ends.
  kLines,      // Characters other than line ends, in UTF-8 as a rule.
};

struct PatternOptions {
  Syntax syntax = Syntax::kWildcard;
  bool iupac = false;
  bool ignore_case = false;
  Strands strands = Strands::kPlus;
  Content content = Content::kBytes;
  bool whole_words = false;
  bool whole_records = false;
  bool wide = false;    // A pattern also matches its UTF-16LE form.
  Tolerance tolerance;  // Lacks `surround`, which follows from the fields above.
  // No pattern is made flat, as a search by `automaton` alone needs it.
  bool keep_trees = false;
  // Where elements go that are too many for memory; empty for the system's choice.
  std::string spool_folder;
};

}  // namespace mpcmatch
