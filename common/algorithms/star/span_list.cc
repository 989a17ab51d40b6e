#include "common/algorithms/star/span_list.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {
namespace {

void PutSevenBits(std::string& bytes, uint64_t value) {
  for (; value >= 0x80; value >>= 7) bytes.push_back(static_cast<char>(value | 0x80));
  bytes.push_back(static_cast<char>(value));
}

// Zero if the number is cut off or too long.
uint64_t GetSevenBits(std::string_view& bytes) {
  uint64_t value = 0;
  for (int shift = 0; shift < 64 && !bytes.empty(); shift += 7) {
    const uint8_t byte = bytes.front();
    bytes.remove_prefix(1);
    value |= uint64_t{byte & 0x7fU} << shift;
    if (byte < 0x80) return value;
  }
  return 0;
}

void PutSeries(std::string& bytes, const SpanSeries& series) {
  for (const uint64_t value : {series.step.start, series.step.end, series.count}) {
    PutSevenBits(bytes, value);
  }
}

SpanSeries GetSeries(std::string_view& bytes, const Span& previous) {
  SpanSeries series{previous, {GetSevenBits(bytes), GetSevenBits(bytes)}, GetSevenBits(bytes)};
  series.first = series.at(1);
  return series;
}

class SpanListCursor final : public SpanCursor {
 public:
  SpanListCursor(SpanList matches, MemoryBudget::Reservation memory)
      : matches_(std::move(matches)), memory_(std::move(memory)), reader_(matches_) {}

  void Advance(uint64_t limit, std::vector<Span>& out) override {
    for (; !reader_.done() && reader_.front().start < limit; reader_.Pop()) {
      out.push_back(reader_.front());
    }
  }

  uint64_t Count(uint64_t limit) override {
    uint64_t total = 0;
    while (!reader_.done() && reader_.front().start < limit) {
      const SpanSeries& series = reader_.series();
      const uint64_t step = std::max<uint64_t>(series.step.start, 1);
      const uint64_t count = std::min(series.count, (limit - series.first.start - 1) / step + 1);
      reader_.Pop(count);
      total += count;
    }
    return total;
  }

 private:
  const SpanList matches_;
  const MemoryBudget::Reservation memory_;
  SpanList::Reader reader_;
};

class MinimalEndsCursor final : public SpanCursor {
 public:
  MinimalEndsCursor(SpanCursorPtr starts, SpanList minimal, MemoryBudget::Reservation memory)
      : starts_(std::move(starts)),
        minimal_(std::move(minimal)),
        memory_(std::move(memory)),
        reader_(minimal_),
        stop_(minimal_.back().start + 1) {}

  void Advance(uint64_t limit, std::vector<Span>& out) override {
    const size_t first = out.size();
    starts_->Advance(std::min(limit, stop_), out);
    for (size_t i = first; i < out.size(); ++i) {
      while (reader_.front().start < out[i].start) reader_.Pop();
      out[i].end = reader_.front().end;
    }
  }

  uint64_t Count(uint64_t limit) override { return starts_->Count(std::min(limit, stop_)); }

  void SkipTo(uint64_t limit) override { starts_->SkipTo(std::min(limit, stop_)); }

 private:
  const SpanCursorPtr starts_;
  const SpanList minimal_;
  const MemoryBudget::Reservation memory_;
  SpanList::Reader reader_;
  const uint64_t stop_;
};

}  // namespace

SpanList::Reader::Reader(const SpanList& list) : rest_(list.closed_), open_(list.open_) { Load(); }

void SpanList::Reader::Pop(uint64_t count) {
  series_.first = series_.at(count);
  series_.count -= count;
  if (done()) Load();
}

void SpanList::Reader::Load() {
  series_ = rest_.empty() ? std::exchange(open_, {.count = 0}) : GetSeries(rest_, previous_);
  previous_ = series_.last();
}

bool SpanList::Append(const SpanSeries& series) {
  const Span previous = empty() ? Span() : back();
  const Span& first = series.first;
  if (first.start >= first.end || series.last().start >= series.last().end ||
      (!empty() && first.start <= previous.start) || first.end < previous.end ||
      (series.count > 1 && series.step.start == 0)) {
    return false;
  }
  Extend({first.start - previous.start, first.end - previous.end}, 1);
  if (series.count > 1) Extend(series.step, series.count - 1);
  return true;
}

void SpanList::Extend(const Span& step, uint64_t count) {
  if (!empty() && open_.step == step) {
    open_.count += count;
    return;
  }
  const Span previous = empty() ? Span() : back();
  if (!empty()) PutSeries(closed_, open_);
  open_ = {{previous.start + step.start, previous.end + step.end}, step, count};
}

bool SpanList::AppendEncoded(std::string_view payload, const Span& lowest, const Span& highest) {
  const auto stays_below = [](uint64_t from, uint64_t step, uint64_t count, uint64_t most) {
    return from + static_cast<__uint128_t>(step) * count <= most;
  };
  for (Span previous; !payload.empty(); previous = back()) {
    const SpanSeries series = GetSeries(payload, previous);
    if (series.count == 0 ||
        !stays_below(previous.start, series.step.start, series.count, highest.start) ||
        !stays_below(previous.end, series.step.end, series.count, highest.end) ||
        series.first.start < lowest.start || series.first.end < lowest.end || !Append(series)) {
      return false;
    }
  }
  return true;
}

std::string SpanList::Encode() const {
  std::string payload = closed_;
  if (!empty()) PutSeries(payload, open_);
  return payload;
}

SpanCursorPtr ListedMatches(SpanList matches, MemoryBudget::Reservation memory) {
  return std::make_unique<SpanListCursor>(std::move(matches), std::move(memory));
}

SpanCursorPtr EndsFromMinimalMatches(SpanCursorPtr starts, SpanList minimal,
                                     MemoryBudget::Reservation memory) {
  if (minimal.empty()) return NoMatches();
  return std::make_unique<MinimalEndsCursor>(std::move(starts), std::move(minimal),
                                             std::move(memory));
}

}  // namespace mpcmatch
