#include "tests/support/reference.h"

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <numeric>

namespace mpcmatch {

std::ostream& operator<<(std::ostream& out, const Span& match) {
  return out << match.start << '-' << match.end;
}

namespace test {

PatternSet MustParseAll(const std::vector<std::string>& sources, const PatternOptions& options) {
  return ParsePatterns(std::vector<std::string_view>(sources.begin(), sources.end()), options)
      .value();
}

Pattern MustParse(std::string_view source, const PatternOptions& options) {
  absl::StatusOr<Pattern> pattern = ParsePattern(source, options);
  if (!pattern.ok()) {
    std::cerr << pattern.status() << '\n';
    std::abort();
  }
  return *std::move(pattern);
}

std::vector<Span> ReferenceMatches(const Pattern& pattern, std::string_view record) {
  const Alphabet& alphabet = pattern.outline.alphabet;
  const size_t size = record.size();
  const size_t none = size + 1;

  // earliest[i]: where the part of the pattern after the current point first ends if it starts at
  // i.
  std::vector<size_t> earliest(size + 1);
  std::iota(earliest.begin(), earliest.end(), 0);
  std::vector<size_t> longer(size + 1, none);
  for (size_t p = pattern.outline.pieces.size(); p-- > 0;) {
    const Piece& piece = pattern.outline.pieces[p];
    for (size_t e = piece.end(); e-- > piece.begin;) {
      const Element element = pattern.elements[e];
      longer[size] = none;
      for (size_t i = size; i-- > 0;) {
        const size_t again = element.plus() ? longer[i + 1] : none;
        const bool accepts = alphabet.Accepts(element.symbol(), record[i]);
        longer[i] = accepts ? std::min(earliest[i + 1], again) : none;
      }
      earliest.swap(longer);
    }
    for (size_t i = size; p > 0 && i-- > 0;) earliest[i] = std::min(earliest[i], earliest[i + 1]);
  }

  std::vector<size_t> run_end(size + 1, size);
  for (size_t i = size; i-- > 0;) {
    const bool grows = pattern.outline.pieces.back().open_end &&
                       alphabet.Accepts(pattern.elements.back().symbol(), record[i]);
    run_end[i] = grows ? run_end[i + 1] : i;
  }
  std::vector<Span> matches;
  for (size_t i = 0; i < size; ++i) {
    if (earliest[i] != none) matches.push_back({i, run_end[earliest[i]]});
  }
  return matches;
}

std::vector<Span> ReferenceMatches(const Pattern& pattern, const Text& text) {
  std::vector<Span> matches;
  for (const auto& [position, record] : RecordsOf(text)) {
    for (const Span& match : ReferenceMatches(pattern, record)) {
      matches.push_back({position + match.start, position + match.end});
    }
  }
  return matches;
}

std::vector<Span> EarliestMatches(Pattern pattern, std::string_view text) {
  pattern.outline.pieces.back().open_end = false;
  return ReferenceMatches(pattern, text);
}

}  // namespace test
}  // namespace mpcmatch
