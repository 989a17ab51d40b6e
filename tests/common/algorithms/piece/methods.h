// Runs the algorithms for a piece that is longer than a block.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <gtest/gtest.h>

#include "common/algorithms/core/strategy.h"
#include "common/algorithms/piece/fft.h"
#include "common/algorithms/piece/fingerprint.h"
#include "tests/support/random.h"
#include "tests/support/reference.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {

// An algorithm, as the planner would hand it out.
struct Method {
  Algorithm algorithm;
  bool shortcuts = false;

  bool takes_wildcards() const { return algorithm == Algorithm::kFft; }

  // Searches for the pattern's last piece.
  absl::StatusOr<SearchOutcome> Try(const Pattern& pattern, const Text& text,
                                    const Simulation& simulation) const {
    const Subplan plan = {.root = {algorithm}, .whole_pattern = false, .shortcuts = shortcuts};
    return RunSearch(pattern, text, plan, simulation, [&](Machine& machine, const Subquery& query) {
      return (takes_wildcards() ? Fft : Fingerprint)(machine, query, query.outline.pieces.back());
    });
  }

  SearchOutcome Run(const Pattern& pattern, const Text& text, const Simulation& simulation) const {
    absl::StatusOr<SearchOutcome> outcome = Try(pattern, text, simulation);
    EXPECT_TRUE(outcome.ok()) << outcome.status();
    return std::move(outcome).value_or(SearchOutcome());
  }
};

inline constexpr Method kByFingerprint = {Algorithm::kFingerprint};
inline constexpr Method kByFft = {Algorithm::kFft};

inline Simulation Once(uint64_t block_size) {
  return {.block_size = block_size, .check_count = false};
}

inline size_t RoundsNamed(const SearchOutcome& outcome, std::string_view prefix) {
  return std::ranges::count_if(outcome.counters.rounds, [&](const RoundStats& round) {
    return round.name.starts_with(prefix);
  });
}

inline std::vector<Span> MatchesOfSize(uint64_t size, std::initializer_list<uint64_t> starts) {
  std::vector<Span> matches;
  for (const uint64_t start : starts) matches.push_back({start, start + size});
  return matches;
}

// A pattern that matches `bytes`, with every seventh a `?` if the method takes that.
inline Pattern PatternFor(const Method& method, std::string bytes) {
  for (size_t i = 6; method.takes_wildcards() && i < bytes.size(); i += 7) bytes[i] = '?';
  return MustParse(bytes);
}

// The multiples of S that docs/algorithms/long-patterns.md states.
inline uint64_t LoadBound(const Method& method, uint64_t block_size) {
  return (method.takes_wildcards() ? 128 : 64) * block_size;
}

inline Counters CountersFor(const Method& method, Random& random, uint64_t machines,
                            uint64_t block_size, uint64_t pattern_size) {
  const std::string text = random.String("abcd", machines * block_size);
  const SearchOutcome outcome =
      method.Run(PatternFor(method, text.substr(77, pattern_size)), Raw(text), Once(block_size));
  EXPECT_EQ(outcome.matches, MatchesOfSize(pattern_size, {77}));
  EXPECT_EQ(outcome.counters.machines, machines);
  EXPECT_LE(outcome.counters.max_received_bytes(), LoadBound(method, block_size));
  return outcome.counters;
}

}  // namespace mpcmatch::test
