#include "common/algorithms/core/records.h"

#include <algorithm>
#include <utility>

#include "common/mpc/collectives.h"

namespace mpcmatch {
namespace {

class RecordFilter final : public SpanCursor {
 public:
  RecordFilter(const Machine& machine, uint64_t break_after, SpanCursorPtr matches)
      : machine_(machine),
        break_after_(break_after),
        matches_(std::move(matches)),
        passed_(machine.begin()) {}

  void Advance(uint64_t limit, std::vector<Span>& out) override {
    const size_t first = out.size();
    matches_->Advance(limit, out);
    const auto crosses = [this](const Span& match) { return !IsClear(match.start, match.end); };
    out.erase(std::remove_if(out.begin() + first, out.end(), crosses), out.end());
    passed_ = limit;
  }

  uint64_t Count(uint64_t limit) override {
    // Looking for a break costs a pass over a text of lines, and nothing in any other.
    const Block& block = machine_.block();
    const bool one_record = !block.lines && break_after_ == machine_.layout().text_size &&
                            block.NextBreak(passed_ - machine_.begin()) == block.text.size();
    if (!one_record) return SpanCursor::Count(limit);
    passed_ = limit;
    return matches_->Count(limit);
  }

  void SkipTo(uint64_t limit) override { matches_->SkipTo(passed_ = limit); }

 private:
  // Whether [start, end) holds no break. Each byte is looked at once, since neither bound falls.
  bool IsClear(uint64_t start, uint64_t end) {
    const uint64_t base = machine_.begin();
    const uint64_t stop = std::min(end, machine_.end());
    clear_until_ = std::max(clear_until_, start);
    if (clear_until_ < stop) {
      // Looking ahead serves the next matches too. Only in lines does that mean reading the text.
      const Block& block = machine_.block();
      const uint64_t ahead = block.lines ? std::min(stop + 64, machine_.end()) : machine_.end();
      clear_until_ = base + block.NextBreak(clear_until_ - base, ahead - base);
    }
    return clear_until_ >= stop && end <= break_after_;
  }

  const Machine& machine_;
  const uint64_t break_after_;
  const SpanCursorPtr matches_;
  uint64_t passed_;
  uint64_t clear_until_ = 0;  // There is no break from the last start to here.
};

}  // namespace

Task<uint64_t> FirstBreakAfterBlock(Machine& machine) {
  const uint64_t text_size = machine.layout().text_size;
  const uint64_t first = machine.begin() + machine.block().NextBreak(0);
  const Scanned<uint64_t> breaks =
      co_await ScanMin(machine, first < machine.end() ? first : text_size);
  co_return std::clamp(breaks.after, machine.end(), text_size);
}

Task<Extent> RecordsAroundBlock(Machine& machine) {
  const Block& block = machine.block();
  const uint64_t text_size = machine.layout().text_size;
  const size_t last_start = block.RecordStart(block.text.size());
  const size_t first_break = block.NextBreak(0);
  // What this block alone says of the records that leave it, at its end and at its beginning.
  const Extent own{last_start > 0 ? machine.begin() + last_start : 0,
                   first_break < block.text.size() ? machine.begin() + first_break : text_size};
  const auto nearest = [](Extent one, Extent other) {
    return Extent{std::max(one.begin, other.begin), std::min(one.end, other.end)};
  };
  const Scanned<Extent> others = co_await Scan(machine, own, Extent{0, text_size}, nearest);
  co_return Extent{std::min(others.before.begin, machine.begin()),
                   std::clamp(others.after.end, machine.end(), text_size)};
}

SpanCursorPtr WithinRecords(const Machine& machine, uint64_t break_after, SpanCursorPtr matches) {
  return std::make_unique<RecordFilter>(machine, break_after, std::move(matches));
}

}  // namespace mpcmatch
