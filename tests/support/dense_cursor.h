#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "common/algorithms/core/match_cursor.h"
#include "tests/support/text.h"

namespace mpcmatch::test {

// One machine that holds a whole text, and a cursor for patterns that each match at every byte of
// every record. It counts the matches that it was made to list.
class DenseSearch {
 public:
  DenseSearch(const Text& text, PatternId patterns) : machine_(MachineFor(text, memory_)) {
    std::vector<MatchCursorPtr> cursors;
    cursors.reserve(patterns);
    for (PatternId id = 0; id < patterns; ++id) {
      cursors.push_back(MatchesOfPattern(machine_, id, std::make_unique<EveryByte>(*this)));
    }
    cursor_ = MergeCursors(machine_, std::move(cursors));
  }

  const Machine& machine() const { return machine_; }
  MatchCursor& cursor() { return *cursor_; }
  uint64_t listed() const { return listed_; }

 private:
  class EveryByte final : public SpanCursor {
   public:
    explicit EveryByte(DenseSearch& search) : search_(search) {}

    void Advance(uint64_t limit, std::vector<Span>& out) override {
      for (; passed_ < limit; ++passed_) {
        if (search_.machine_.block().NextBreak(passed_, passed_ + 1) == passed_) continue;
        out.push_back({passed_, passed_ + 1});
        ++search_.listed_;
      }
    }

    void SkipTo(uint64_t limit) override { passed_ = limit; }

   private:
    DenseSearch& search_;
    uint64_t passed_ = 0;
  };

  static Machine MachineFor(const Text& text, MemoryBudget& memory) {
    const Block block = Cut(text, 8 * kMiB).front();
    return {0, {block.text.size(), 8 * kMiB}, block, memory};
  }

  MemoryBudget memory_{0};
  const Machine machine_;
  uint64_t listed_ = 0;
  MatchCursorPtr cursor_;
};

}  // namespace mpcmatch::test
