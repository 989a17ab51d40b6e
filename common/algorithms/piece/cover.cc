#include "common/algorithms/piece/cover.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/algorithms/core/overlap.h"
#include "common/algorithms/core/records.h"
#include "common/kernels/scan/piece_matcher.h"
#include "common/kernels/scan/plus_matcher.h"

namespace mpcmatch {
namespace {

constexpr uint64_t kSeamBytesPerByte = 2;
constexpr uint64_t kSeamBytesPerRun = 2 * sizeof(uint64_t) + sizeof(MatchStretch);

// What the machines of a worker share. It owns the elements, which may be one machine's copy.
struct CoverPiece {
  CoverPiece(const Subquery& query, const Piece& piece, std::span<const Element> given,
             MemoryBudget& memory)
      : alphabet(query.outline.alphabet),
        elements(given.begin(), given.end()),
        matcher(alphabet, elements, query.histogram, memory),
        accepts_line_end(std::ranges::any_of(given, [this](Element element) {
          return alphabet.Accepts(element.symbol(), '\n') ||
                 alphabet.Accepts(element.symbol(), '\r');
        })) {
    if (matcher.fixed_length() && !piece.open_end) return;
    plus_matcher = MakePlusMatcher(alphabet, elements, memory);
    max_runs = MaxRunsInMatch(elements);
  }

  const Alphabet& alphabet;
  const std::vector<Element> elements;
  const PieceMatcher matcher;
  const bool accepts_line_end;
  // Set if the overlap is counted in runs.
  std::unique_ptr<const PlusMatcher> plus_matcher;
  size_t max_runs = 0;
};

// The matches in `text`, which begins at `base`. `matcher` and `text` must outlive it.
class TextCursor final : public SpanCursor {
 public:
  TextCursor(const PieceMatcher& matcher, std::string_view text, uint64_t base)
      : scanner_(matcher, text), base_(base) {}

  void Advance(uint64_t limit, std::vector<Span>& out) override {
    // One for each thread, since a worker holds a cursor for each of its blocks.
    thread_local std::vector<Span> found;
    found.clear();
    scanner_.List(std::exchange(passed_, limit - base_), limit - base_, found);
    for (const Span& match : found) out.push_back({base_ + match.start, base_ + match.end});
  }

  uint64_t Count(uint64_t limit) override {
    return scanner_.Count(std::exchange(passed_, limit - base_), limit - base_);
  }

 private:
  PieceScanner scanner_;
  const uint64_t base_;
  size_t passed_ = 0;
};

// The matches that start in the last m - 1 bytes of a block.
class ByteSeam final : public SpanCursor {
 public:
  ByteSeam(const PieceMatcher& matcher, std::string_view tail, uint64_t base, std::string overlap,
           MemoryBudget::Reservation memory)
      : matcher_(matcher),
        tail_(tail),
        base_(base),
        text_(std::move(overlap)),
        memory_(std::move(memory)) {}

  void Advance(uint64_t limit, std::vector<Span>& out) override { Joined().Advance(limit, out); }
  uint64_t Count(uint64_t limit) override { return Joined().Count(limit); }

 private:
  TextCursor& Joined() {
    if (!cursor_) cursor_.emplace(matcher_, text_.insert(0, tail_), base_);
    return *cursor_;
  }

  const PieceMatcher& matcher_;
  const std::string_view tail_;
  const uint64_t base_;
  std::string text_;  // The overlap, with the tail before it once the scan has come this far.
  const MemoryBudget::Reservation memory_;
  std::optional<TextCursor> cursor_;
};

// The matches that start in the last runs of a block.
class RunSeam final : public SpanCursor {
 public:
  RunSeam(std::vector<MatchStretch> stretches, MemoryBudget::Reservation memory)
      : stretches_(std::move(stretches)), memory_(std::move(memory)) {}

  void Advance(uint64_t limit, std::vector<Span>& out) override {
    Pass(limit, [&](const MatchStretch& stretch) {
      for (uint64_t start = stretch.start; start < stretch.limit; ++start) {
        out.push_back({start, stretch.EndOf(start)});
      }
    });
  }

  uint64_t Count(uint64_t limit) override {
    uint64_t count = 0;
    Pass(limit, [&](const MatchStretch& stretch) { count += stretch.limit - stretch.start; });
    return count;
  }

 private:
  template <typename Take>
  void Pass(uint64_t limit, Take take) {
    for (; next_ < stretches_.size(); ++next_) {
      take(stretches_[next_].Within(passed_, limit));
      if (stretches_[next_].limit > limit) break;
    }
    passed_ = limit;
  }

  const std::vector<MatchStretch> stretches_;
  const MemoryBudget::Reservation memory_;
  size_t next_ = 0;
  uint64_t passed_ = 0;
};

// Scans the block where it lies for the starts before `split`, whose matches end inside it, and
// leaves the others to `seam`. Takes no notice of the breaks in the block.
class CoverCursor final : public SpanCursor {
 public:
  CoverCursor(const Machine& machine, const PieceMatcher& matcher, uint64_t split,
              SpanCursorPtr seam)
      : block_(matcher, machine.block().text, machine.begin()),
        split_(split),
        seam_(std::move(seam)) {}

  void Advance(uint64_t limit, std::vector<Span>& out) override {
    block_.Advance(std::min(limit, split_), out);
    if (limit > split_) seam_->Advance(limit, out);
  }

  uint64_t Count(uint64_t limit) override {
    return block_.Count(std::min(limit, split_)) + (limit > split_ ? seam_->Count(limit) : 0);
  }

 private:
  TextCursor block_;
  const uint64_t split_;
  const SpanCursorPtr seam_;
};

// Moves the end of each match on to the end of its run in the record.
class OpenEndCursor final : public SpanCursor {
 public:
  // `bounds` are those of the runs at the seam.
  OpenEndCursor(const Machine& machine, const Alphabet& alphabet, std::vector<uint64_t> bounds,
                SpanCursorPtr matches)
      : machine_(machine),
        alphabet_(alphabet),
        bounds_(std::move(bounds)),
        matches_(std::move(matches)) {}

  void Advance(uint64_t limit, std::vector<Span>& out) override {
    const size_t first = out.size();
    matches_->Advance(limit, out);
    for (Span& match : std::span(out).subspan(first)) {
      if (match.end > run_end_) run_end_ = EndOfRunAt(match.end - 1);
      match.end = run_end_;
    }
  }

  uint64_t Count(uint64_t limit) override { return matches_->Count(limit); }

 private:
  uint64_t EndOfRunAt(uint64_t position) {
    if (position >= letters_end_) {
      letters_end_ = position >= bounds_.front()
                         ? *std::ranges::upper_bound(bounds_, position)
                         : machine_.begin() + FoldedRunEnd(alphabet_, machine_.block().text,
                                                           position - machine_.begin());
    }
    if (position >= machine_.end()) return letters_end_;
    const size_t stop = std::min(letters_end_, machine_.end()) - machine_.begin();
    const size_t next_break = machine_.block().NextBreak(position - machine_.begin(), stop);
    return next_break < stop ? machine_.begin() + next_break : letters_end_;
  }

  const Machine& machine_;
  const Alphabet& alphabet_;
  const std::vector<uint64_t> bounds_;
  const SpanCursorPtr matches_;
  uint64_t run_end_ = 0;
  uint64_t letters_end_ = 0;  // Of the same run, if breaks did not count: one may be its letter.
};

// An overlap stops at the first break, so only those in the block are left to mind.
SpanCursorPtr CoverBlock(const Machine& machine, const CoverPiece& piece, uint64_t split,
                         SpanCursorPtr seam) {
  SpanCursorPtr matches =
      std::make_unique<CoverCursor>(machine, piece.matcher, split, std::move(seam));
  if (machine.block().lines && !piece.accepts_line_end) return matches;
  return WithinRecords(machine, machine.layout().text_size, std::move(matches));
}

Task<SpanCursorPtr> CoverByBytes(Machine& machine, const CoverPiece& piece) {
  const size_t reach = piece.matcher.size() - 1;
  MPC_RESERVE(machine, memory, kSeamBytesPerByte * reach);
  std::string overlap = co_await BytesAfterBlock(machine, reach);
  const std::string_view text = machine.block().text;
  const std::string_view tail = text.substr(text.size() - std::min(reach, text.size()));
  const uint64_t split = machine.end() - tail.size();
  co_return CoverBlock(machine, piece, split,
                       std::make_unique<ByteSeam>(piece.matcher, tail, split, std::move(overlap),
                                                  *std::move(memory)));
}

Task<SpanCursorPtr> CoverByRuns(Machine& machine, const CoverPiece& piece, bool open_end) {
  MPC_RESERVE(machine, memory, kSeamBytesPerRun * piece.max_runs);
  FoldedRuns runs = co_await RunsAroundBlockEnd(machine, piece.alphabet, piece.max_runs);
  SpanCursorPtr matches =
      CoverBlock(machine, piece, runs.bounds.front(),
                 std::make_unique<RunSeam>(piece.plus_matcher->FindAll(runs), *std::move(memory)));
  if (!open_end) co_return matches;
  co_return std::make_unique<OpenEndCursor>(machine, piece.alphabet, std::move(runs.bounds),
                                            std::move(matches));
}

}  // namespace

Task<SpanCursorPtr> Cover(Machine& machine, const Subquery& query, const Piece& piece,
                          std::span<const Element> elements) {
  // With the size in the key, a part of a piece may be covered as a piece of its own.
  const CoverPiece& shared = query.Shared<CoverPiece>(piece.begin << 32 | piece.size, [&] {
    return CoverPiece(query, piece, elements, machine.memory());
  });
  return shared.plus_matcher == nullptr ? CoverByBytes(machine, shared)
                                        : CoverByRuns(machine, shared, piece.open_end);
}

uint64_t CoverMemory(const Piece& piece, std::span<const Element> elements) {
  return piece.has_plus ? kSeamBytesPerRun * MaxRunsInMatch(elements)
                        : kSeamBytesPerByte * piece.size;
}

}  // namespace mpcmatch
