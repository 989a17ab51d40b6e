#include "common/kernels/seam.h"

#include <algorithm>

#include "common/base/strings.h"

namespace mpcmatch {
namespace {

template <typename Iterator>
std::vector<FoldedRun> FoldedRunsFrom(const Alphabet& alphabet, Iterator at, Iterator end,
                                      uint64_t count) {
  std::vector<FoldedRun> runs;
  while (at != end && runs.size() < count) {
    const uint8_t byte = alphabet.Fold(*at);
    const Iterator stop = std::find_if(at, end, [&](char c) { return alphabet.Fold(c) != byte; });
    runs.push_back({byte, static_cast<uint64_t>(stop - at)});
    at = stop;
  }
  return runs;
}

}  // namespace

std::vector<FoldedRun> LeadingRuns(const Alphabet& alphabet, std::string_view text,
                                   uint64_t count) {
  return FoldedRunsFrom(alphabet, text.begin(), text.end(), count);
}

Seam::Seam(uint64_t boundary, std::string_view before, std::string_view after)
    : text_(Cat(before, after)),
      middle_(before.size()),
      stretches_{{0, boundary - before.size(), 0}} {}

Seam::Seam(uint64_t boundary, const Alphabet& alphabet, std::string_view before,
           std::span<const FoldedRun> after, uint64_t runs, uint64_t cap) {
  std::vector<FoldedRun> last = FoldedRunsFrom(alphabet, before.rbegin(), before.rend(), runs);
  std::ranges::reverse(last);
  uint64_t position = boundary;
  for (const FoldedRun run : last) position -= run.length;
  for (const FoldedRun run : last) {
    const uint64_t kept = std::min<uint64_t>(run.length, cap);
    position += run.length;
    stretches_.push_back({text_.size(), position - kept, run.length - kept});
    text_.append(kept, static_cast<char>(run.byte));
  }
  middle_ = text_.size();
  for (const FoldedRun run : after.first(std::min(after.size(), runs))) {
    stretches_.push_back({text_.size(), position, 0});
    text_.append(std::min<uint64_t>(run.length, cap), static_cast<char>(run.byte));
    position += run.length;
  }
}

const Seam::Stretch& Seam::StretchAt(size_t offset) const {
  return *std::prev(std::ranges::upper_bound(stretches_, offset, {}, &Stretch::offset));
}

std::vector<Crossing> Seam::Crossings(const PieceMatcher& matcher, uint64_t reach) const {
  const size_t begin = middle_ - std::min(middle_, reach);
  const size_t end = std::min(text_.size(), middle_ + reach);
  if (begin == middle_ || end == middle_) return {};
  std::vector<PieceMatch> matches;
  PieceScanner(matcher, std::string_view(text_).substr(begin, end - begin))
      .List(0, middle_ - begin, matches);

  std::vector<Crossing> crossings;
  for (const PieceMatch& match : matches) {
    const size_t first = begin + match.start;
    const size_t last = begin + match.end - 1;
    if (last < middle_) continue;
    const Stretch& left = StretchAt(first);
    const Stretch& right = StretchAt(last);
    const uint64_t start = left.position + (first - left.offset);
    const Crossing crossing{first == left.offset ? start - left.cut : start, start,
                            right.position + (last - right.offset) + 1};
    if (!crossings.empty() && crossings.back().end == crossing.end &&
        crossings.back().last_start + 1 == crossing.first_start) {
      crossings.back().last_start = start;
    } else {
      crossings.push_back(crossing);
    }
  }
  return crossings;
}

}  // namespace mpcmatch
