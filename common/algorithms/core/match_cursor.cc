#include "common/algorithms/core/match_cursor.h"

#include <algorithm>
#include <span>
#include <utility>

namespace mpcmatch {
namespace {

class PatternCursor final : public MatchCursor {
 public:
  PatternCursor(const Machine& machine, PatternId pattern, SpanCursorPtr spans)
      : end_(machine.end()),
        pattern_(pattern),
        spans_(std::move(spans)),
        passed_(machine.begin()) {}

  uint64_t Advance(uint64_t limit, size_t max_matches, std::vector<Match>& out) override {
    // One for each thread, since a worker holds a cursor for each of its blocks.
    thread_local std::vector<Span> found;
    found.clear();
    // One pattern has at most one match at a start, so the length of a step bounds its matches.
    while (passed_ < limit && found.size() < max_matches) {
      passed_ += std::min<uint64_t>(limit - passed_, max_matches);
      spans_->Advance(passed_, found);
    }
    const size_t first = out.size();
    out.resize(first + found.size());
    std::ranges::transform(found, out.begin() + first, [this](const Span& span) {
      return Match{span.start, span.end, pattern_};
    });
    return std::min(passed_, limit);
  }

  void Count(uint64_t limit, CountSink add) override {
    if (limit <= passed_) return;
    if (const uint64_t count = spans_->Count(passed_ = limit); count > 0) add(pattern_, count);
  }

  void SkipTo(uint64_t position) override {
    if (position <= passed_) return;
    passed_ = position;
    if (position < end_) spans_->SkipTo(position);
  }

  void SkipPatternTo(PatternId pattern, uint64_t position) override {
    if (pattern == pattern_) SkipTo(position);
  }

 private:
  const uint64_t end_;
  const PatternId pattern_;
  const SpanCursorPtr spans_;
  // After SkipPatternTo, this is ahead of where the caller takes the cursor to be.
  uint64_t passed_;
};

class MergingCursor final : public MatchCursor {
 public:
  MergingCursor(uint64_t begin, std::vector<MatchCursorPtr> cursors) {
    inputs_.reserve(cursors.size());
    for (MatchCursorPtr& cursor : cursors) inputs_.push_back({std::move(cursor), begin});
  }

  uint64_t Advance(uint64_t limit, size_t max_matches, std::vector<Match>& out) override {
    const size_t share = std::max(max_matches / inputs_.size(), kLeastShare);
    for (Input& input : inputs_) {
      if (input.position < limit && input.ahead.size() < share) {
        input.position = input.cursor->Advance(limit, share, input.ahead);
      }
      limit = std::min(limit, input.position);
    }
    const size_t first = out.size();
    size_t merges = 0;
    for (Input& input : inputs_) {
      const size_t middle = out.size();
      const auto end = input.EndOfMatchesBefore(limit);
      out.insert(out.end(), input.ahead.begin(), end);
      input.ahead.erase(input.ahead.begin(), end);
      if (first < middle && middle < out.size() && ++merges <= kMostMerges) {
        std::inplace_merge(out.begin() + first, out.begin() + middle, out.end(), MatchOrder());
      }
    }
    if (merges > kMostMerges) std::sort(out.begin() + first, out.end(), MatchOrder());
    return limit;
  }

  void Count(uint64_t limit, CountSink add) override {
    for (Input& input : inputs_) {
      for (const Match& match : std::span(input.ahead.begin(), input.EndOfMatchesBefore(limit))) {
        add(match.pattern, 1);
      }
      input.DropMatchesBefore(limit);
      if (input.position < limit) input.cursor->Count(input.position = limit, add);
    }
  }

  void SkipTo(uint64_t position) override {
    for (Input& input : inputs_) {
      input.DropMatchesBefore(position);
      if (input.position < position) input.cursor->SkipTo(input.position = position);
    }
  }

  void SkipPatternTo(PatternId pattern, uint64_t position) override {
    for (Input& input : inputs_) input.cursor->SkipPatternTo(pattern, position);
  }

  void SkipOverlapsFrom(uint64_t position) override {
    for (Input& input : inputs_) input.cursor->SkipOverlapsFrom(position);
  }

  std::optional<std::string> TextAcrossOrigin(const Match& match, size_t size) const override {
    for (const Input& input : inputs_) {
      if (auto text = input.cursor->TextAcrossOrigin(match, size)) return text;
    }
    return std::nullopt;
  }

 private:
  // Asking an input for fewer matches at a time would cost more in calls than it saves in memory.
  static constexpr size_t kLeastShare = 1024;
  // Each merge moves all matches so far, so beyond this many a sort is quicker.
  static constexpr size_t kMostMerges = 8;

  struct Input {
    std::vector<Match>::iterator EndOfMatchesBefore(uint64_t limit) {
      return std::ranges::lower_bound(ahead, limit, {}, &Match::start);
    }

    void DropMatchesBefore(uint64_t limit) {
      ahead.erase(ahead.begin(), EndOfMatchesBefore(limit));
    }

    MatchCursorPtr cursor;
    uint64_t position = 0;
    std::vector<Match> ahead;  // Found, but waiting for the other inputs to come as far.
  };

  std::vector<Input> inputs_;
};

}  // namespace

MatchCursorPtr MatchesOfPattern(const Machine& machine, PatternId pattern, SpanCursorPtr spans) {
  return std::make_unique<PatternCursor>(machine, pattern, std::move(spans));
}

MatchCursorPtr MergeCursors(const Machine& machine, std::vector<MatchCursorPtr> cursors) {
  if (cursors.empty()) return MatchesOfPattern(machine, 0, NoMatches());
  if (cursors.size() == 1) return std::move(cursors.front());
  return std::make_unique<MergingCursor>(machine.begin(), std::move(cursors));
}

}  // namespace mpcmatch
