// Literals and `+` against runs (Hajiaghayi et al., section 5, on one machine).
//
// The runs of a match have the letters of the piece's runs, and lengths that equal theirs or, with
// `+` and at either end, are no less. With a length as one byte, "no less" is a set, so both
// conditions are pieces of fixed length, and the scan's worst-case bounds carry over.
#include <algorithm>
#include <array>

#include "common/kernels/scan/piece_matcher.h"
#include "common/kernels/scan/plus_matcher.h"

namespace mpcmatch {
namespace {

// Stands for every length from here on. Such runs are compared one by one, which is cheap because
// the piece and the text each have at most one in so many bytes.
constexpr uint64_t kLongRun = 255;
// Runs are searched so many at a time, which keeps the two lists of matches small.
constexpr size_t kListedRuns = 1024;

struct WantedRun {
  uint32_t length = 0;
  bool or_more = false;
};

// A piece of literals and `+` as its runs.
struct PieceShape {
  explicit PieceShape(std::span<const Element> elements) {
    const size_t count = MaxRunsInMatch(elements);
    runs.reserve(count);
    letters.reserve(count);
    lengths.reserve(count);
    for (const Element element : elements) {
      if (letters.empty() || letters.back().symbol() != element.symbol()) {
        letters.emplace_back(element.symbol());
        runs.emplace_back();
      }
      ++runs.back().length;
      runs.back().or_more |= element.plus();
    }
    open_start = runs.front().or_more;
    runs.front().or_more = runs.back().or_more = true;
    DescribeLengths();
  }

  void DescribeLengths() {
    std::vector<ByteSet> sets;
    std::array<Symbol, kLongRun> at_least{0, kAnySymbol};
    for (size_t i = 0; i < runs.size(); ++i) {
      const uint64_t length = std::min<uint64_t>(runs[i].length, kLongRun);
      if (length == kLongRun) long_runs.push_back(i);
      if (length == kLongRun || !runs[i].or_more) {
        lengths.emplace_back(length);
        continue;
      }
      if (at_least[length] == 0) {
        at_least[length] = kFirstSetSymbol + sets.size();
        sets.push_back(ByteSet().set() << length);
      }
      lengths.emplace_back(at_least[length]);
    }
    alphabet = Alphabet(alphabet.fold_table(), std::move(sets));
  }

  std::vector<WantedRun> runs;
  bool open_start = false;  // The first run has a `+`.
  std::vector<uint32_t> long_runs;
  Alphabet alphabet;  // Of `letters` and `lengths`.
  std::vector<Element> letters;
  std::vector<Element> lengths;
};

class LengthMatcher final : public PlusMatcher {
 public:
  LengthMatcher(std::span<const Element> elements, MemoryBudget& memory)
      : shape_(elements),
        letters_(shape_.alphabet, shape_.letters, {}, memory),
        lengths_(shape_.alphabet, shape_.lengths, {}, memory) {}

  std::vector<MatchStretch> FindAll(const FoldedRuns& runs) const override {
    PieceScanner letter_scanner(letters_, runs.letters);
    const std::optional<Span> first = letter_scanner.Find(0, runs.size());
    if (!first) return {};
    std::string lengths(runs.size(), 0);
    for (size_t i = 0; i < runs.size(); ++i) {
      lengths[i] = static_cast<char>(std::min(runs.Length(i), kLongRun));
    }
    PieceScanner length_scanner(lengths_, lengths);
    std::vector<MatchStretch> stretches;
    std::vector<Span> by_letter;
    std::vector<Span> by_length;
    for (size_t from = first->start; from < runs.size(); from += kListedRuns) {
      by_letter.clear();
      by_length.clear();
      letter_scanner.List(from, from + kListedRuns, by_letter);
      if (!by_letter.empty()) length_scanner.List(from, from + kListedRuns, by_length);
      auto same = by_letter.begin();
      for (const Span& match : by_length) {
        while (same != by_letter.end() && same->start < match.start) ++same;
        if (same != by_letter.end() && *same == match && LongRunsFit(runs, match.start)) {
          stretches.push_back(StretchAt(runs, match.start));
        }
      }
    }
    return stretches;
  }

 private:
  bool LongRunsFit(const FoldedRuns& runs, size_t first) const {
    return std::ranges::all_of(shape_.long_runs, [&](size_t i) {
      const WantedRun& wanted = shape_.runs[i];
      const uint64_t length = runs.Length(first + i);
      return wanted.or_more ? length >= wanted.length : length == wanted.length;
    });
  }

  MatchStretch StretchAt(const FoldedRuns& runs, size_t first) const {
    const size_t last = first + shape_.runs.size() - 1;
    const uint64_t latest = runs.bounds[first + 1] - shape_.runs.front().length;
    return {.start = shape_.open_start || first == last ? runs.bounds[first] : latest,
            .limit = latest + 1,
            .end = runs.bounds[last] + shape_.runs.back().length,
            .slides = first == last};
  }

  const PieceShape shape_;
  const PieceMatcher letters_;
  const PieceMatcher lengths_;
};

}  // namespace

std::unique_ptr<const PlusMatcher> MakeLengthMatcher(std::span<const Element> elements,
                                                     MemoryBudget& memory) {
  return std::make_unique<LengthMatcher>(elements, memory);
}

uint64_t LengthMatcherMemory(size_t runs) {
  // For each run: the shape, two bytes in the verifier of each scan, and a place among the long
  // runs or among a verifier's loose elements, in a list that grows by doubling.
  constexpr uint64_t kPerRun = sizeof(WantedRun) + 2 * sizeof(Element) + 4 + 2 * sizeof(uint32_t);
  return sizeof(LengthMatcher) + runs * kPerRun +
         std::min<uint64_t>(runs, kLongRun) * sizeof(ByteSet);
}

}  // namespace mpcmatch
