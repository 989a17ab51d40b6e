#include "common/kernels/scan/plus_fallback.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "common/kernels/scan/shift_and.h"

namespace mpcmatch {
namespace {

// Short of memory, a window still settles this many runs, and their matches count as part of a
// scanner. It takes the scan past the longest head of a piece.
constexpr size_t kLeastSettledRuns = 64;
// A letter, a bound and a length, the first two in lists that grow by doubling.
constexpr uint64_t kWindowBytesPerRun = 2 * (1 + sizeof(uint64_t)) + 1;
constexpr uint64_t kWindowBytesPerMatch = 2 * sizeof(MatchStretch);

// The matches of literals and `+` that start in the run at `at`, by comparing run after run.
// REQUIRES: `elements` have at least two runs.
std::optional<MatchStretch> CompareRuns(const Alphabet& alphabet, std::span<const Element> elements,
                                        std::string_view text, size_t at) {
  MatchStretch stretch;
  for (size_t next = 0; next < elements.size();) {
    const size_t first = next;
    const Symbol letter = elements[first].symbol();
    if (at == text.size() || alphabet.Fold(text[at]) != letter) return std::nullopt;
    const size_t length = FoldedRunEnd(alphabet, text, at) - at;
    bool or_more = false;
    for (; next < elements.size() && elements[next].symbol() == letter; ++next) {
      if (next - first == length) return std::nullopt;
      or_more |= elements[next].plus();
    }
    const size_t surplus = length - (next - first);
    if (first == 0) {
      stretch = {.start = or_more ? at : at + surplus, .limit = at + surplus + 1};
    } else if (next == elements.size()) {
      stretch.end = at + (next - first);
    } else if (surplus > 0 && !or_more) {
      return std::nullopt;
    }
    at += length;
  }
  return stretch;
}

}  // namespace

PlusFallback::PlusFallback(const Alphabet& alphabet, std::span<const Element> elements,
                           MemoryBudget& memory)
    : alphabet_(alphabet),
      elements_(elements),
      memory_(memory),
      max_runs_(MaxRunsInMatch(elements)),
      literal_(std::ranges::all_of(elements, &Element::is_literal)) {}

PlusFallback::Window PlusFallback::FindInWindow(std::string_view text, size_t from,
                                                size_t runs) const {
  const auto find = [&] {
    const PlusMatcher* matcher = KeptMatcher();
    // Other threads need room too, and so do the scans of fixed length inside the matcher.
    const size_t afforded = memory_.spare_limit() / 4 / (kWindowBytesPerRun + kWindowBytesPerMatch);
    size_t settled = std::min({runs, text.size() - from, std::max(afforded, kLeastSettledRuns)});
    for (; matcher != nullptr; settled /= 2) {
      const auto working =
          memory_.ReserveSpare(MemoryBudget::Spare::kWindows, WindowMemory(settled));
      if (working) return MatchRuns(*matcher, text, from, settled);
      if (settled <= kLeastSettledRuns) break;
    }
    return FindWithoutMemory(text, from);
  };
  Window window = find();
  ReserveMatches(window);
  return window;
}

const PlusMatcher* PlusFallback::KeptMatcher() const {
  const std::lock_guard lock(mutex_);
  if (matcher_ != nullptr) return matcher_.get();
  std::optional<MemoryBudget::Reservation> tables = memory_.ReserveSpare(
      MemoryBudget::Spare::kTables,
      literal_ ? LengthMatcherMemory(max_runs_) : ElementMasks::Memory(elements_.size()));
  if (!tables) return nullptr;
  matcher_memory_ = *std::move(tables);
  matcher_ = MakePlusMatcher(alphabet_, elements_, memory_);
  return matcher_.get();
}

uint64_t PlusFallback::WindowMemory(size_t settled) const {
  const size_t runs = settled + max_runs_;
  // A match of literals takes all of max_runs_, so none starts in the runs that are only read.
  return runs * kWindowBytesPerRun + (literal_ ? settled + 1 : runs) * kWindowBytesPerMatch;
}

PlusFallback::Window PlusFallback::MatchRuns(const PlusMatcher& matcher, std::string_view text,
                                             size_t from, size_t settled) const {
  const FoldedRuns runs = FoldedRuns::Of(alphabet_, text.substr(from), from, settled + max_runs_);
  return {.from = from,
          .until = runs.bounds[runs.bounds.back() == text.size() ? runs.size() : settled],
          .runs_read = runs.size(),
          .matches = matcher.FindAll(runs)};
}

PlusFallback::Window PlusFallback::FindWithoutMemory(std::string_view text, size_t from) const {
  // kMaxMixedPieceSize bounds what an automaton and its least window take, for this call only.
  if (!literal_) {
    return MatchRuns(*MakePlusAutomaton(alphabet_, elements_), text, from, kLeastSettledRuns);
  }
  Window window{.from = from, .until = from};
  for (; window.runs_read < kLeastSettledRuns && window.until < text.size(); ++window.runs_read) {
    const auto stretch = CompareRuns(alphabet_, elements_, text, window.until);
    if (stretch) window.matches.push_back(*stretch);
    window.until = FoldedRunEnd(alphabet_, text, window.until);
  }
  return window;
}

// A scanner keeps the matches of its last window. Those that the budget cannot hold are given up,
// and found again later.
void PlusFallback::ReserveMatches(Window& window) const {
  std::vector<MatchStretch>& matches = window.matches;
  if (matches.capacity() <= kLeastSettledRuns) return;
  size_t kept = matches.size();
  for (; kept > kLeastSettledRuns; kept /= 2) {
    auto reserved =
        memory_.ReserveSpare(MemoryBudget::Spare::kWindows, kept * sizeof(MatchStretch));
    if (!reserved) continue;
    window.memory = *std::move(reserved);
    break;
  }
  if (kept < matches.size()) window.until = std::min<size_t>(window.until, matches[kept].start);
  matches.resize(kept);
  matches.shrink_to_fit();
}

}  // namespace mpcmatch
