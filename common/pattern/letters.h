#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "common/base/status.h"
#include "common/pattern/character_set.h"
#include "common/pattern/options.h"

namespace mpcmatch {

// Says which bytes of the text a byte of a pattern stands for, on one strand: under `iupac` and
// `ignore_case`, an R on the minus strand stands for C, T, U and Y in either case.
class Letters {
 public:
  Letters(const PatternOptions& options, bool minus);

  Letters WithCase(bool ignore_case) const;

  bool iupac() const { return iupac_; }
  bool minus() const { return minus_; }
  bool ignores_case() const { return ignore_case_; }
  // Whether letters beyond ASCII match in any case too.
  bool folds_unicode() const { return ignore_case_ && unicode_; }

  // The one that stands for all bytes that the search does not tell from `byte`.
  uint8_t Fold(uint8_t byte) const;

  // For a byte that is written as itself: under `iupac`, a code.
  ByteSet Written(uint8_t byte) const;
  // For one that is written as an escape, in hex, or as part of a range.
  ByteSet Exact(uint8_t byte) const;
  ByteSet Exact(const ByteSet& bytes) const;
  // Likewise for code points.
  absl::StatusOr<CharacterSet> Exact(std::vector<CodeRange> ranges) const;

  // Fails if `byte` is written as itself where it should be a nucleotide code, and is none.
  absl::Status CheckCode(uint8_t byte) const;

 private:
  bool iupac_;
  bool ignore_case_;
  bool minus_;
  bool unicode_;
  bool joins_t_and_u_;
};

// The bytes of a POSIX class such as "digit". As in RE2, there are also "word" and "ascii".
std::optional<ByteSet> PosixClass(std::string_view name);

}  // namespace mpcmatch
