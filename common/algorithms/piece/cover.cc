#include "common/algorithms/piece/cover.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "common/algorithms/core/fetch_elements.h"
#include "common/algorithms/core/overlap.h"
#include "common/algorithms/core/records.h"
#include "common/kernels/scan/seam.h"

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

// Scans the block where it lies, and leaves the last starts to the seam. Takes no notice of the
// breaks in the block.
class CoverCursor final : public SpanCursor {
 public:
  CoverCursor(const Machine& machine, const PieceMatcher& matcher, std::unique_ptr<Seam> seam,
              MemoryBudget::Reservation memory)
      : scanner_(matcher, machine.block().text),
        begin_(machine.begin()),
        seam_(std::move(seam)),
        memory_(std::move(memory)),
        passed_(begin_) {}

  void Advance(uint64_t limit, std::vector<Span>& out) override {
    const size_t first = out.size();
    scanner_.List(passed_ - begin_, OffsetBeforeSeam(limit), out);
    MoveSpans(std::span(out).subspan(first), begin_);
    seam_->ForEach(std::exchange(passed_, limit), limit, [&out](const MatchStretch& stretch) {
      for (uint64_t start = stretch.start; start < stretch.limit; ++start) {
        out.push_back({start, stretch.EndOf(start)});
      }
    });
  }

  uint64_t Count(uint64_t limit) override {
    uint64_t count = scanner_.Count(passed_ - begin_, OffsetBeforeSeam(limit));
    seam_->ForEach(std::exchange(passed_, limit), limit, [&count](const MatchStretch& stretch) {
      count += stretch.limit - stretch.start;
    });
    return count;
  }

  void SkipTo(uint64_t limit) override { passed_ = limit; }

 private:
  size_t OffsetBeforeSeam(uint64_t limit) const { return std::min(limit, seam_->begin()) - begin_; }

  PieceScanner scanner_;
  const uint64_t begin_;
  const std::unique_ptr<Seam> seam_;
  const MemoryBudget::Reservation memory_;
  uint64_t passed_;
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

  void SkipTo(uint64_t limit) override { matches_->SkipTo(limit); }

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
SpanCursorPtr CoverBlock(const Machine& machine, const CoverPiece& piece,
                         std::unique_ptr<Seam> seam, MemoryBudget::Reservation memory) {
  SpanCursorPtr matches =
      std::make_unique<CoverCursor>(machine, piece.matcher, std::move(seam), std::move(memory));
  if (machine.block().lines && !piece.accepts_line_end) return matches;
  return WithinRecords(machine, machine.layout().text_size, std::move(matches));
}

Task<SpanCursorPtr> CoverByBytes(Machine& machine, const CoverPiece& piece) {
  const size_t reach = piece.matcher.size() - 1;
  MPC_RESERVE(machine, memory, kSeamBytesPerByte * reach);
  std::string overlap = co_await BytesAfterBlock(machine, reach);
  auto seam = std::make_unique<Seam>(piece.matcher, machine.end(), machine.block().text,
                                     std::move(overlap));
  co_return CoverBlock(machine, piece, std::move(seam), *std::move(memory));
}

Task<SpanCursorPtr> CoverByRuns(Machine& machine, const CoverPiece& piece, bool open_end) {
  MPC_RESERVE(machine, memory, kSeamBytesPerRun * piece.max_runs);
  FoldedRuns runs = co_await RunsAroundBlockEnd(machine, piece.alphabet, piece.max_runs);
  auto seam = std::make_unique<Seam>(*piece.plus_matcher, piece.max_runs, machine.end(), runs);
  SpanCursorPtr matches = CoverBlock(machine, piece, std::move(seam), *std::move(memory));
  if (!open_end) co_return matches;
  co_return std::make_unique<OpenEndCursor>(machine, piece.alphabet, std::move(runs.bounds),
                                            std::move(matches));
}

}  // namespace

Task<SpanCursorPtr> Cover(Machine& machine, const Subquery& query, const Piece& piece) {
  std::vector<Element> fetched;
  if (!query.plan.whole_pattern) {
    fetched = co_await FetchElements(machine, query, std::span(&piece, 1), true);
  }
  const CoverPiece& shared = query.Shared<CoverPiece>(piece.begin, [&] {
    return CoverPiece(query, piece, query.plan.whole_pattern ? query.ElementsOf(piece) : fetched,
                      machine.memory());
  });
  fetched = std::vector<Element>();
  Task<SpanCursorPtr> cover = shared.plus_matcher == nullptr
                                  ? CoverByBytes(machine, shared)
                                  : CoverByRuns(machine, shared, piece.open_end);
  SpanCursorPtr matches = co_await cover;
  co_return matches;
}

uint64_t CoverMemory(const Piece& piece, std::span<const Element> elements) {
  return piece.has_plus ? kSeamBytesPerRun * MaxRunsInMatch(elements)
                        : kSeamBytesPerByte * piece.size;
}

}  // namespace mpcmatch
