// Decides whether an inexact match starts at a candidate, and where it ends.
//
// Mismatches are counted. For edits, picture the table whose cell (i, j) is the distance between
// the first i elements and the first j bytes. Along a *diagonal*, where j - i is constant, the
// cells never fall. So it is enough to know how far each diagonal gets with d edits: one edit on
// from where it or a neighbour got with d - 1, and then for as long as elements accept their bytes
// (Ukkonen; Landau and Vishkin). For GATTACAG on GATTCAG, diagonal 0 gets to row 4 with no edit,
// and with one, diagonal -1 gets from row 5 to the last.
//
// That takes about K^2 steps and one comparison of the pattern, or up to 2K + 1 in a periodic text.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "common/kernels/inexact/inexact_pattern.h"
#include "common/kernels/inexact/word_comparer.h"

namespace mpcmatch {

// How much of the text around a start its verification may depend on.
struct InexactReach {
  // For patterns of up to `longest` elements. A byte more on either side decides Surround.
  InexactReach(uint64_t longest, const Tolerance& tolerance)
      : before(2 * tolerance.Slack() + 1), after(longest + tolerance.Slack() + 1) {}

  uint64_t before;
  uint64_t after;  // With the start's own byte.
};

// A start in its record.
struct StartInRecord {
  const char* at;
  // The bytes of the record before the start and from it on. Each may stop at InexactReach.
  size_t before;
  size_t after;
  size_t longest = SIZE_MAX;  // The length of the record, if it is circular and has been unrolled.
};

struct Site {
  size_t length;
  uint32_t distance;

  friend bool operator==(const Site&, const Site&) = default;
};

// Used by one thread at a time. All text has kInexactPadding.
class SiteVerifier {
 public:
  // `comparer` must outlive the verifier.
  SiteVerifier(const WordComparer& comparer, const Tolerance& tolerance)
      : comparer_(comparer), tolerance_(tolerance) {}

  // The match that docs/inexact.md defines at `start`, if there is one.
  std::optional<Site> MatchAt(const InexactPattern& pattern, const StartInRecord& start);

  // A test for filters, which know nothing of records or exact ends. `diagonals` are the starts
  // that the pattern would have if it had no insertion or deletion before the place that a filter
  // has seen, and may lie outside the text. False only if no match passes through one of them.
  // REQUIRES: there is only one unless edits are allowed.
  bool MayMatchThrough(const InexactPattern& pattern, std::string_view text, int64_t first_diagonal,
                       int64_t last_diagonal);

  // All that it has done, roughly in cycles.
  uint64_t work() const { return work_; }

 private:
  enum class Direction { kForward, kBackward };

  // Elements and text that go in one direction from a common corner of the table.
  struct Alignment {
    size_t element;
    int64_t rows;
    const char* text;
    int64_t columns;
  };

  std::optional<Site> CountMismatches(const InexactPattern& pattern, const StartInRecord& start);
  std::optional<Site> BestToEnd(const InexactPattern& pattern, const StartInRecord& start,
                                Site site);

  // The best length for the core from one corner, among those that `may_stop`.
  template <Direction kDirection, typename MayStop>
  std::optional<Site> BestLength(const Alignment& alignment, uint32_t most, MayStop may_stop);

  // Allows one more edit on the diagonals [first, last], whose rows are at `rows`[diagonal].
  template <Direction kDirection>
  void Extend(const Alignment& alignment, int64_t first, int64_t last, int64_t* rows);

  // Whether a match may begin or end `offset` bytes after `start`, which is inside the record.
  bool MayBegin(const InexactPattern& pattern, const StartInRecord& start, int64_t offset);
  bool MayEnd(const InexactPattern& pattern, const StartInRecord& start, size_t offset);
  bool Accepts(size_t element, const char* text, size_t size);

  const WordComparer& comparer_;
  const Tolerance tolerance_;
  std::vector<int64_t> rows_;  // By diagonal: the furthest that it has reached.
  uint64_t work_ = 0;
};

}  // namespace mpcmatch
