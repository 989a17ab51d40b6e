#include "common/kernels/inexact/pattern_scan.h"

#include <algorithm>
#include <bit>

#include "common/kernels/inexact/costs.h"

namespace mpcmatch {
namespace {

// The first set bit of `words` in [from, limit), or `limit`.
size_t NextPassed(std::span<const uint64_t> words, size_t from, size_t limit) {
  for (; from < limit; from = from / 64 * 64 + 64) {
    const uint64_t rest = words[from / 64] >> from % 64;
    if (rest != 0) return std::min(from + std::countr_zero(rest), limit);
  }
  return limit;
}

}  // namespace

void PatternScan::Find(uint32_t number, std::string_view text, Extent starts,
                       std::vector<InexactCandidate>& out) {
  const Tolerance& tolerance = patterns_.tolerance;
  const size_t size = patterns_[number].size;
  const size_t shortest = size - tolerance.Slack();
  starts = starts & Extent{0, text.size() + 1 - std::min(shortest, text.size() + 1)};
  if (starts.empty()) return;
  if (tolerance.Slack() == 0) return FindByMismatches(number, text, starts, out);

  // The beginning of a long pattern rules out nearly all places, unless it is a repeat or a gap.
  const size_t earlier = out.size();
  for (size_t depth = ElementsToRuleOut(tolerance);
       !FindByEdits(number, std::min(depth, size), text, starts, out); depth *= 4) {
    out.resize(earlier);
  }
}

void PatternScan::FindByMismatches(uint32_t number, std::string_view text, Extent starts,
                                   std::vector<InexactCandidate>& out) {
  const size_t count = starts.size();
  passed_.assign((count + 255) / 256 * 4, 0);
  work_ += FilterByMismatches(
      {patterns_.ElementsOf(patterns_[number]), probes_, patterns_.tolerance.most},
      &text[starts.begin], count, passed_);
  for (size_t i = NextPassed(passed_, 0, count); i < count; i = NextPassed(passed_, i + 1, count)) {
    out.push_back({static_cast<uint32_t>(starts.begin + i), number});
  }
}

bool PatternScan::FindByEdits(uint32_t number, size_t depth, std::string_view text, Extent starts,
                              std::vector<InexactCandidate>& out) {
  const InexactPattern pattern = patterns_[number];
  const uint32_t most = patterns_.tolerance.most;
  const std::string_view read = text.substr(starts.begin, starts.size() - 1 + depth + most);
  passed_.assign((read.size() + 63) / 64, 0);
  const uint64_t filter_work =
      FilterByEdits({patterns_.ElementsOf(pattern).first(depth), probes_, most}, read, passed_);
  work_ += filter_work;

  const auto diagonal_of = [&](size_t last_byte) {
    return static_cast<int64_t>(starts.begin + last_byte + 1) - static_cast<int64_t>(depth);
  };
  const auto next_passed = [&](size_t from) { return NextPassed(passed_, from, read.size()); };
  uint64_t wasted = 0;
  auto start = static_cast<int64_t>(starts.begin);
  for (size_t next = next_passed(0); next < read.size();) {
    // The ends of one site are tested together.
    const size_t first = next;
    size_t last = first;
    while ((next = next_passed(last + 1)) < std::min(read.size(), first + 4 * most)) last = next;

    const uint64_t before = verifier_.work();
    if (depth < pattern.size &&
        !verifier_.MayMatchThrough(pattern, text, diagonal_of(first), diagonal_of(last))) {
      wasted += verifier_.work() - before;
      if (wasted > 4 * filter_work) return false;
      continue;
    }
    const int64_t limit = std::min<int64_t>(diagonal_of(last) + most + 1, starts.end);
    for (start = std::max(start, diagonal_of(first) - most); start < limit; ++start) {
      out.push_back({static_cast<uint32_t>(start), number});
    }
  }
  return true;
}

}  // namespace mpcmatch
