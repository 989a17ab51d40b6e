#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "common/kernels/scan/scan_engine.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// Compares a piece of fixed length with the text at one start, eight bytes at a time. Thread-safe.
class StartVerifier {
 public:
  // `alphabet` and `elements` must outlive the verifier.
  StartVerifier(const Alphabet& alphabet, std::span<const Element> elements);

  // Whether the piece matches at `start`, which has room for it. Charges the work to `budget`.
  //
  // `suspect` is the element that failed last, at first 0. It is tried first, because in
  // repetitive text neighbouring starts tend to fail at the same element.
  bool Matches(const char* start, size_t& suspect, WorkBudget& budget) const;

 private:
  bool Accepts(const char* start, size_t offset) const {
    return alphabet_.Accepts(elements_[offset].symbol(), start[offset]);
  }
  // The first element that fails its BitTest, or the size of the piece.
  size_t FirstMismatch(const char* start) const;

  const Alphabet& alphabet_;
  const std::span<const Element> elements_;
  std::string masks_;  // A BitTest for each element.
  std::string values_;
  std::vector<uint32_t> loose_;  // The elements whose BitTest passes more than they accept.
};

}  // namespace mpcmatch
