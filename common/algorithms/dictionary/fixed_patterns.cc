#include "common/algorithms/dictionary/fixed_patterns.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/algorithms/core/overlap.h"
#include "common/kernels/dictionary/dictionary.h"
#include "common/kernels/packed/packed_matcher.h"

namespace mpcmatch {
namespace {

// What the machines of a worker share.
struct FixedPatterns {
  std::vector<PatternId> ids;  // By entry.
  uint64_t longest = 0;
  std::unique_ptr<const Dictionary> dictionary;
  MemoryBudget::Reservation memory;
};

absl::StatusOr<FixedPatterns> CompileFixedPatterns(const Subquery& query, MemoryBudget& memory) {
  FixedPatterns fixed;
  MPC_ASSIGN_OR_RETURN(fixed.memory,
                       memory.Reserve(query.plan.patterns.size() * sizeof(PatternId)));
  std::vector<Dictionary::Entry> entries;
  entries.reserve(query.plan.patterns.size());
  fixed.ids.reserve(query.plan.patterns.size());
  query.ForEachPattern([&](PatternId id, std::span<const Piece> pieces) {
    if (!HasFixedLength(pieces)) return;
    const Piece& piece = pieces.front();
    entries.push_back({static_cast<uint32_t>(piece.begin), static_cast<uint32_t>(piece.size)});
    fixed.ids.push_back(id);
    fixed.longest = std::max(fixed.longest, piece.size);
  });
  if (entries.empty()) return fixed;
  MPC_ASSIGN_OR_RETURN(fixed.dictionary,
                       Dictionary::Compile(query.outline.alphabet, query.whole_pattern,
                                           std::move(entries), query.histogram, memory));
  return fixed;
}

// Scans the block where it lies, and its last starts in a copy that has the overlap after it. A
// packed block is unpacked only once `packed`, which may be null, declines.
class FixedPatternsCursor final : public MatchCursor {
 public:
  FixedPatternsCursor(const Machine& machine, const FixedPatterns& patterns,
                      const PackedMatcher* packed, std::string overlap,
                      MemoryBudget::Reservation memory)
      : block_(machine.block()),
        begin_(machine.begin()),
        patterns_(patterns),
        packed_(packed),
        seam_begin_(block_.text.size() -
                    (overlap.empty() ? 0 : std::min(patterns.longest - 1, block_.text.size()))),
        seam_(std::move(overlap)),
        memory_(std::move(memory)) {}

  uint64_t Advance(uint64_t limit, size_t max_matches, std::vector<Match>& out) override {
    for (const size_t enough = out.size() + max_matches;
         begin_ + passed_ < limit && out.size() < enough;) {
      Scan(limit, enough - out.size(), [&out](const Match& match) { out.push_back(match); });
    }
    return begin_ + passed_;
  }

  void Count(uint64_t limit, CountSink add) override {
    while (begin_ + passed_ < limit) {
      Scan(limit, kCursorStep, [add](const Match& match) { add(match.pattern, 1); });
    }
  }

  void SkipTo(uint64_t position) override { MoveTo(position - begin_); }

 private:
  // Moves some way towards `limit`, and gives `take` the matches on the way.
  template <typename Take>
  void Scan(uint64_t limit, size_t max_hits, Take take) {
    // One for each thread, since a worker holds a cursor for each of its blocks.
    thread_local std::vector<DictionaryHit> hits;
    const bool in_seam = passed_ >= seam_begin_;
    const size_t base = in_seam ? seam_begin_ : 0;
    const size_t stop = in_seam ? limit - begin_ : std::min(limit - begin_, seam_begin_);
    if (in_seam || packed_ == nullptr ||
        !packed_->List(*block_.text.packed(), {passed_, stop}, hits)) {
      packed_ = nullptr;
      hits.clear();
      MoveTo(base + Scanner(in_seam).List(passed_ - base, stop - base, max_hits, hits));
    } else {
      MoveTo(stop);
    }
    for (const DictionaryHit& hit : hits) {
      const size_t start = base + hit.start;
      const size_t end = start + patterns_.dictionary->entry(hit.entry).size;
      if (start >= record_end_) record_end_ = block_.NextBreak(start);
      // The overlap stops at the first break, so only those in the block are left to mind.
      if (end <= record_end_ || record_end_ == block_.text.size()) {
        take(Match{begin_ + start, begin_ + end, patterns_.ids[hit.entry]});
      }
    }
  }

  DictionaryScanner& Scanner(bool in_seam) {
    if (!scanner_ || scans_seam_ != in_seam) {
      scans_seam_ = in_seam;
      if (in_seam) seam_.insert(0, block_.text.Copy(seam_begin_));
      scanner_.reset();
      whole_ = in_seam ? WholeText(seam_) : block_.text.Whole();
      scanner_.emplace(*patterns_.dictionary, whole_->bytes());
    }
    return *scanner_;
  }

  void MoveTo(size_t offset) {
    passed_ = offset;
    if (passed_ < block_.text.size()) return;
    scanner_.reset();
    whole_.reset();
  }

  const Block& block_;
  const uint64_t begin_;
  const FixedPatterns& patterns_;
  const PackedMatcher* packed_;
  // These count from the beginning of the block.
  const size_t seam_begin_;
  size_t passed_ = 0;
  size_t record_end_ = 0;  // The first break from the last hit on.

  std::string seam_;  // The overlap, with the block's end before it once the scan has come there.
  const MemoryBudget::Reservation memory_;
  std::optional<WholeText> whole_;  // What the scanner reads.
  std::optional<DictionaryScanner> scanner_;
  bool scans_seam_ = false;
};

// Null unless the block is packed.
const PackedMatcher* PackedMatcherForList(Machine& machine, const Subquery& query,
                                          const FixedPatterns& patterns) {
  if (machine.block().text.packed() == nullptr) return nullptr;
  // The other patterns of the subquery may have matchers too, under the offsets of their pieces.
  return &query.Shared<PackedMatcher>(UINT64_MAX, [&] {
    return PackedMatcher(query.outline.alphabet, query.whole_pattern,
                         patterns.dictionary->entries(), /*mismatches=*/0, machine.memory());
  });
}

}  // namespace

Task<MatchCursorPtr> FindFixedPatterns(Machine& machine, const Subquery& query) {
  const auto& patterns = query.Shared<absl::StatusOr<FixedPatterns>>(
      0, [&] { return CompileFixedPatterns(query, machine.memory()); });
  if (!patterns.ok()) co_await machine.Fail(patterns.status());
  if (patterns->ids.empty()) co_return nullptr;
  const uint64_t reach =
      std::min(patterns->longest - 1, machine.layout().text_size - machine.end());
  MPC_RESERVE(machine, memory, 2 * reach);
  std::string overlap = co_await BytesAfterBlock(machine, patterns->longest - 1);
  co_return std::make_unique<FixedPatternsCursor>(machine, *patterns,
                                                  PackedMatcherForList(machine, query, *patterns),
                                                  std::move(overlap), *std::move(memory));
}

}  // namespace mpcmatch
