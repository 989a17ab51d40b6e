// Finds factors that are made of only a few different sets, however long and many they are.
//
// It tests each byte of the text once for each set, which gives a bitmap, or *plane*, for each. The
// starts of a row are then the AND of its planes, each shifted by its place in the row:
//
//   text     G G A G G G
//   G        1 1 0 1 1 1
//   GG       1 0 0 1 1 0
//
// So a place costs a bit of a vector where a probe costs a byte. That suits `[0-9a-f]{32}`, and the
// seven rows of `GGG?{1,7}GGG`.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "common/kernels/dictionary/dictionary.h"
#include "common/kernels/scan/probes.h"

namespace mpcmatch {

// A row of an automaton may match at each offset from `first` to `last`.
struct FactorRun {
  uint32_t automaton;
  uint32_t first;
  uint32_t last;
};

// Immutable and thread-safe.
class PlaneFilter {
 public:
  static constexpr size_t kMostPlanes = 6;
  // A set that holds more of the text than this is not worth a plane.
  static constexpr double kCommonestTestedShare = 0.85;
  // The planes of so many starts stay in the first-level cache.
  static constexpr size_t kWindowWords = 64;
  static constexpr size_t kWindow = 64 * kWindowWords;

  struct Place {
    uint8_t plane;
    uint8_t offset;  // Below 64.
  };
  using Row = std::vector<Place>;

  // A filter for `entries`, if it is expected to be quicker than a Dictionary. `owners` has the
  // automaton of each, and never falls.
  static std::optional<PlaneFilter> CompileIfQuicker(const Alphabet& alphabet,
                                                     std::span<const Element> elements,
                                                     std::span<const Dictionary::Entry> entries,
                                                     std::span<const uint32_t> owners,
                                                     const Histogram& histogram);

  // Appends runs that hold all starts in [from, reached) at which a row matches, and maybe others,
  // and returns `reached`, where from < reached <= limit. Those of one automaton rise.
  size_t List(std::string_view text, size_t from, size_t limit, size_t max_runs,
              std::vector<FactorRun>& out) const;

 private:
  struct Owner {
    uint32_t automaton;
    std::vector<Row> rows;
  };

  std::vector<Probe> planes_;
  std::vector<Owner> owners_;
};

// A plane of a window, and one word more for the rows that begin near its end.
struct alignas(64) Plane {
  std::array<uint64_t, PlaneFilter::kWindowWords + 1> words;
};

// Fills the first `words` words of a plane for each of `probes`, from the front of `text`. What
// lies beyond the text is taken for zeros.
void FillPlanes(std::span<const Probe> probes, std::string_view text, size_t words, Plane* planes);

// Sets in the first `words` words of `starts` just the bits at which one of `rows` matches. Returns
// false only if there are none.
bool MatchRows(std::span<const PlaneFilter::Row> rows, const Plane* planes, size_t words,
               Plane& starts);

}  // namespace mpcmatch
