#include "common/algorithms/piece/cover.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/algorithms/core/fetch_elements.h"
#include "common/algorithms/core/overlap.h"
#include "common/algorithms/core/records.h"
#include "common/kernels/packed/packed_matcher.h"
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
        entry{0, static_cast<uint32_t>(given.size())},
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
  const Dictionary::Entry entry;  // All of them.
  const PieceMatcher matcher;
  const bool accepts_line_end;
  // Set if the overlap is counted in runs.
  std::unique_ptr<const PlusMatcher> plus_matcher;
  size_t max_runs = 0;
};

// Scans the block where it lies, and leaves the last starts to the seam. Takes no notice of the
// breaks in the block. A packed block is unpacked only once `packed`, which may be null, declines.
class CoverCursor final : public SpanCursor {
 public:
  CoverCursor(const Machine& machine, const PieceMatcher& matcher, const PackedMatcher* packed,
              std::unique_ptr<Seam> seam, MemoryBudget::Reservation memory)
      : text_(machine.block().text),
        matcher_(matcher),
        packed_(packed),
        begin_(machine.begin()),
        seam_(std::move(seam)),
        memory_(std::move(memory)),
        passed_(begin_) {}

  void Advance(uint64_t limit, std::vector<Span>& out) override {
    const size_t first = out.size();
    const Extent starts = StartsBeforeSeam(limit);
    if (const auto* const hits = ListPacked(starts)) {
      for (const DictionaryHit hit : *hits) out.push_back({hit.start, hit.start + matcher_.size()});
    } else if (!starts.empty()) {
      Scanner().List(starts.begin, starts.end, out);
    }
    MoveSpans(std::span(out).subspan(first), begin_);
    seam_->ForEach(passed_, limit, [&out](const MatchStretch& stretch) {
      for (uint64_t start = stretch.start; start < stretch.limit; ++start) {
        out.push_back({start, stretch.EndOf(start)});
      }
    });
    SkipTo(limit);
  }

  uint64_t Count(uint64_t limit) override {
    const Extent starts = StartsBeforeSeam(limit);
    uint64_t count = 0;
    if (const auto* const hits = ListPacked(starts)) {
      count = hits->size();
    } else if (!starts.empty()) {
      count = Scanner().Count(starts.begin, starts.end);
    }
    seam_->ForEach(passed_, limit, [&count](const MatchStretch& stretch) {
      count += stretch.limit - stretch.start;
    });
    SkipTo(limit);
    return count;
  }

  void SkipTo(uint64_t limit) override {
    passed_ = limit;
    if (passed_ < seam_->begin()) return;
    scanner_.reset();
    whole_.reset();
  }

 private:
  // As offsets in the block.
  Extent StartsBeforeSeam(uint64_t limit) const {
    return {passed_ - begin_, std::clamp(seam_->begin(), passed_, limit) - begin_};
  }

  // Null if the bytes have to be scanned.
  const std::vector<DictionaryHit>* ListPacked(Extent starts) {
    thread_local std::vector<DictionaryHit> hits;
    if (packed_ != nullptr && !packed_->List(*text_.packed(), starts, hits)) packed_ = nullptr;
    return packed_ == nullptr ? nullptr : &hits;
  }

  PieceScanner& Scanner() {
    if (!scanner_) scanner_.emplace(matcher_, whole_.emplace(text_.Whole()).bytes());
    return *scanner_;
  }

  const BlockText& text_;
  const PieceMatcher& matcher_;
  const PackedMatcher* packed_;
  std::optional<WholeText> whole_;
  std::optional<PieceScanner> scanner_;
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
    if (out.size() == first) return;
    const WholeText text = machine_.block().text.Whole();
    for (Span& match : std::span(out).subspan(first)) {
      if (match.end > run_end_) run_end_ = EndOfRunAt(text.bytes(), match.end - 1);
      match.end = run_end_;
    }
  }

  uint64_t Count(uint64_t limit) override { return matches_->Count(limit); }

  void SkipTo(uint64_t limit) override { matches_->SkipTo(limit); }

 private:
  uint64_t EndOfRunAt(std::string_view text, uint64_t position) {
    if (position >= letters_end_) {
      letters_end_ =
          position >= bounds_.front()
              ? *std::ranges::upper_bound(bounds_, position)
              : machine_.begin() + FoldedRunEnd(alphabet_, text, position - machine_.begin());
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
                         const PackedMatcher* packed, std::unique_ptr<Seam> seam,
                         MemoryBudget::Reservation memory) {
  SpanCursorPtr matches = std::make_unique<CoverCursor>(machine, piece.matcher, packed,
                                                        std::move(seam), std::move(memory));
  if (machine.block().lines && !piece.accepts_line_end) return matches;
  return WithinRecords(machine, machine.layout().text_size, std::move(matches));
}

Task<SpanCursorPtr> CoverByBytes(Machine& machine, const CoverPiece& piece,
                                 const PackedMatcher* packed) {
  const size_t reach = piece.matcher.size() - 1;
  MPC_RESERVE(machine, memory, kSeamBytesPerByte * reach);
  std::string overlap = co_await BytesAfterBlock(machine, reach);
  auto seam = std::make_unique<Seam>(piece.matcher, machine.end(), machine.block().text,
                                     std::move(overlap));
  co_return CoverBlock(machine, piece, packed, std::move(seam), *std::move(memory));
}

Task<SpanCursorPtr> CoverByRuns(Machine& machine, const CoverPiece& piece, bool open_end) {
  MPC_RESERVE(machine, memory, kSeamBytesPerRun * piece.max_runs);
  FoldedRuns runs = co_await RunsAroundBlockEnd(machine, piece.alphabet, piece.max_runs);
  auto seam = std::make_unique<Seam>(*piece.plus_matcher, piece.max_runs, machine.end(), runs);
  SpanCursorPtr matches =
      CoverBlock(machine, piece, /*packed=*/nullptr, std::move(seam), *std::move(memory));
  if (!open_end) co_return matches;
  co_return std::make_unique<OpenEndCursor>(machine, piece.alphabet, std::move(runs.bounds),
                                            std::move(matches));
}

// Null unless the block is packed.
const PackedMatcher* PackedMatcherForPiece(Machine& machine, const Subquery& query,
                                           const Piece& piece, const CoverPiece& shared) {
  if (machine.block().text.packed() == nullptr) return nullptr;
  return &query.Shared<PackedMatcher>(piece.begin, [&] {
    return PackedMatcher(shared.alphabet, shared.elements, std::span(&shared.entry, 1),
                         /*mismatches=*/0, machine.memory());
  });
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
  Task<SpanCursorPtr> cover =
      shared.plus_matcher == nullptr
          ? CoverByBytes(machine, shared, PackedMatcherForPiece(machine, query, piece, shared))
          : CoverByRuns(machine, shared, piece.open_end);
  SpanCursorPtr matches = co_await cover;
  co_return matches;
}

uint64_t CoverMemory(const Piece& piece, std::span<const Element> elements) {
  return piece.has_plus ? kSeamBytesPerRun * MaxRunsInMatch(elements)
                        : kSeamBytesPerByte * piece.size;
}

}  // namespace mpcmatch
