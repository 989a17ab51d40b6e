#include "common/kernels/inexact/site_verifier.h"

#include <algorithm>
#include <utility>

#include "common/kernels/inexact/costs.h"
#include "common/pattern/assertion.h"

namespace mpcmatch {
namespace {

// The row of a diagonal that no alignment has come to, however many edits are added.
constexpr int64_t kUnreached = INT32_MIN;

// `neighbour` is null at the edge of the record.
bool Allows(Surround surround, const char* neighbour) {
  if (surround == Surround::kAnything || neighbour == nullptr) return true;
  return surround == Surround::kNoWord && NeighbourFor(*neighbour) != Neighbour::kWord;
}

}  // namespace

std::optional<Site> SiteVerifier::MatchAt(const InexactPattern& pattern,
                                          const StartInRecord& start) {
  work_ += kCandidateCycles;
  const size_t room = std::min(start.after, start.longest);
  if (room + tolerance_.Slack() < pattern.size || !MayBegin(pattern, start, 0)) return std::nullopt;
  if (tolerance_.Slack() == 0) return CountMismatches(pattern, start);

  const Extent core = pattern.Core();
  const size_t ends = pattern.size - core.size();
  const Alignment from_start{pattern.begin + core.begin, static_cast<int64_t>(core.size()),
                             start.at + core.begin, static_cast<int64_t>(room - ends)};
  const std::optional<Site> best = BestLength<Direction::kForward>(
      from_start, tolerance_.most,
      [&](size_t length) { return MayEnd(pattern, start, ends + length); });
  if (!best) return std::nullopt;
  const Site site{ends + best->length, best->distance};
  // Nothing is better than the pattern itself.
  if (site.distance > 0 && BestToEnd(pattern, start, site) != best) return std::nullopt;
  return site;
}

std::optional<Site> SiteVerifier::CountMismatches(const InexactPattern& pattern,
                                                  const StartInRecord& start) {
  if (!MayEnd(pattern, start, pattern.size)) return std::nullopt;
  const Extent core = pattern.Core();
  const auto [count, compared] = comparer_.CountMisses(
      pattern.begin + core.begin, start.at + core.begin, core.size(), tolerance_.most);
  work_ += compared / kElementsPerCycle;
  if (count > tolerance_.most) return std::nullopt;
  return Site{pattern.size, static_cast<uint32_t>(count)};
}

// The length is that of the core's part of the span.
std::optional<Site> SiteVerifier::BestToEnd(const InexactPattern& pattern,
                                            const StartInRecord& start, Site site) {
  const Extent core = pattern.Core();
  const size_t ends = pattern.size - core.size();
  const size_t room = std::min(start.before + site.length, start.longest);
  const Alignment from_end{pattern.begin + core.end, static_cast<int64_t>(core.size()),
                           start.at + site.length - pattern.exact_back,
                           static_cast<int64_t>(room - ends)};
  return BestLength<Direction::kBackward>(from_end, site.distance, [&](size_t length) {
    return MayBegin(pattern, start, static_cast<int64_t>(site.length - ends - length));
  });
}

template <SiteVerifier::Direction kDirection, typename MayStop>
std::optional<Site> SiteVerifier::BestLength(const Alignment& alignment, uint32_t most,
                                             MayStop may_stop) {
  rows_.assign(2 * most + 3, kUnreached);
  int64_t* const rows = &rows_[most + 1];
  rows[0] = -1;
  for (int64_t edits = 0; edits <= most; ++edits) {
    Extend<kDirection>(alignment, -edits, std::min(edits, alignment.columns), rows);
    // The nearest to the core's own length comes first, and of two such the shorter.
    for (int64_t excess = 0; excess >= -edits; excess = excess < 0 ? -excess : -excess - 1) {
      const size_t length = alignment.rows + excess;
      if (rows[excess] == alignment.rows && may_stop(length)) {
        return Site{length, static_cast<uint32_t>(edits)};
      }
    }
  }
  return std::nullopt;
}

template <SiteVerifier::Direction kDirection>
void SiteVerifier::Extend(const Alignment& alignment, int64_t first, int64_t last, int64_t* rows) {
  size_t compared = 0;
  int64_t before = rows[first - 1];
  for (int64_t diagonal = first; diagonal <= last; ++diagonal) {
    // An insertion, a substitution, or a deletion.
    int64_t row = std::max({before, rows[diagonal] + 1, rows[diagonal + 1] + 1});
    before = rows[diagonal];
    if (row < 0) continue;
    const int64_t last_row = std::min(alignment.rows, alignment.columns - diagonal);
    row = std::min(row, last_row);
    const size_t run =
        kDirection == Direction::kForward
            ? comparer_.RunForward(alignment.element + row, alignment.text + (row + diagonal),
                                   last_row - row)
            : comparer_.RunBackward(alignment.element - row, alignment.text - (row + diagonal),
                                    last_row - row);
    rows[diagonal] = row + run;
    compared += run;
  }
  work_ += (last + 1 - first) * kDiagonalCycles + compared / kElementsPerCycle;
}

bool SiteVerifier::MayMatchThrough(const InexactPattern& pattern, std::string_view text,
                                   int64_t first_diagonal, int64_t last_diagonal) {
  const auto size = static_cast<int64_t>(pattern.size);
  const auto columns = static_cast<int64_t>(text.size());
  const int64_t slack = tolerance_.Slack();
  // A match stays within the slack of any diagonal that it passes through.
  const int64_t first = first_diagonal - slack;
  const int64_t last = std::min(last_diagonal + slack, columns - size + slack);
  if (last < std::max<int64_t>(first, 0)) return false;
  if (slack == 0) {
    const auto [count, compared] =
        comparer_.CountMisses(pattern.begin, &text[first], pattern.size, tolerance_.most);
    work_ += compared / kElementsPerCycle;
    return count <= tolerance_.most;
  }

  // The table's corner is at the first start that is in the text, and any start is free.
  const int64_t corner = std::max<int64_t>(first, 0);
  const Alignment alignment{pattern.begin, size, &text[corner], columns - corner};
  rows_.assign(last - first + 3, kUnreached);
  int64_t* const rows = &rows_[1 + corner - first];
  std::fill(rows, rows + (last + 1 - corner), -1);
  for (int64_t edits = 0; edits <= slack; ++edits) {
    Extend<Direction::kForward>(alignment, std::max(first - corner, -edits), last - corner, rows);
    if (std::ranges::find(rows_, size) != rows_.end()) return true;
  }
  return false;
}

bool SiteVerifier::MayBegin(const InexactPattern& pattern, const StartInRecord& start,
                            int64_t offset) {
  const char* const at = start.at + offset;
  return Allows(tolerance_.surround, std::cmp_equal(-offset, start.before) ? nullptr : at - 1) &&
         Accepts(pattern.begin, at, pattern.exact_front);
}

bool SiteVerifier::MayEnd(const InexactPattern& pattern, const StartInRecord& start,
                          size_t offset) {
  const char* const at = start.at + offset;
  return Allows(tolerance_.surround, offset == start.after ? nullptr : at) &&
         Accepts(pattern.begin + pattern.Core().end, at - pattern.exact_back, pattern.exact_back);
}

bool SiteVerifier::Accepts(size_t element, const char* text, size_t size) {
  const size_t run = comparer_.RunForward(element, text, size);
  work_ += run / kElementsPerCycle;
  return run == size;
}

}  // namespace mpcmatch
