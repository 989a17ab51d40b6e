#include "common/kernels/dictionary/filtered_group.h"

#include <algorithm>
#include <array>
#include <utility>

#include "common/kernels/dictionary/key_table.h"
#include "common/kernels/dictionary/lazy_fallback.h"
#include "common/kernels/scan/scan_engine.h"

namespace mpcmatch {
namespace {

// In the units of WorkBudget. A look-up ends in a mispredicted branch.
constexpr size_t kKeyLookUpWork = 10;
// A hit earns as much as so many starts, which pays for verifying an entry of ordinary length.
constexpr size_t kStartsPerHit = 4;
// Lets a few candidates pass in however short a text.
constexpr int64_t kDictionaryBurstWork = 1024;

struct FilteredGroup final : EntryGroup {
  FilteredGroup(const EntryList& list, GroupMembers members, KeyFilter filter, KeyTable table)
      : list(list),
        filter(std::move(filter)),
        table(std::move(table)),
        fallback(list, std::move(members)) {}

  std::unique_ptr<GroupScanner> Start(std::string_view text) const override;

  const EntryList list;
  const KeyFilter filter;
  const KeyTable table;
  const LazyFallback fallback;
};

class FilteredScanner final : public GroupScanner {
 public:
  FilteredScanner(const FilteredGroup& group, std::string_view text)
      : group_(group),
        text_(text),
        max_savings_(kDictionaryBurstWork +
                     group.fallback.work_per_start() * std::min(text.size(), kMaxWindowStarts)),
        budget_(group.fallback.work_per_start(), max_savings_) {}

  void List(size_t from, size_t to, size_t max_hits, std::vector<DictionaryHit>& out) override {
    if (to > fallback_end_) {
      const size_t earlier = out.size();
      if (Filter({from, to}, max_hits, out)) return;
      out.resize(earlier);
      fallback_end_ = from + FallbackStarts(group_.fallback.longest());
      ++fallbacks_;
    }
    fallback_->List(from, to, max_hits, out);
  }

  uint64_t fallbacks() const override {
    return fallbacks_ + (fallback_ == nullptr ? 0 : fallback_->fallbacks());
  }

 private:
  // As List. False if the fallback must take over.
  bool Filter(Span starts, size_t max_hits, std::vector<DictionaryHit>& out) {
    const size_t key_size = group_.filter.shape.size;
    if (text_.size() < key_size) return true;
    const size_t end =
        std::min<size_t>(starts.end + group_.table.max_offset(), text_.size() + 1 - key_size);
    budget_.Earn(starts.end - starts.start);
    CandidateRoom room;
    for (size_t at = starts.start; at < end;) {
      const size_t count = ChunkSize(at, end);
      const std::span candidates = Candidates(at, count, room);
      Prefetch(candidates);
      for (const KeyCandidate candidate : candidates) {
        const size_t earlier = out.size();
        const size_t work = Verify(at + candidate.position, candidate.hash, starts, out);
        budget_.Spend(work);
        budget_.Earn(kStartsPerHit * (out.size() - earlier));
        if (out.size() > max_hits) return true;
        if (budget_.exhausted()) {
          budget_.Refill();
          if (StartFallback(max_savings_ + work)) return false;
        }
      }
      at += count;
    }
    return true;
  }

  // The positions that the filter takes next. Those near the end of the text go by themselves.
  size_t ChunkSize(size_t at, size_t end) const {
    const size_t left = text_.size() - at;
    return left <= kFilterOverread
               ? end - at
               : std::min({end - at, kMaxFilterPositions, left - kFilterOverread});
  }

  std::span<KeyCandidate> Candidates(size_t at, size_t count, CandidateRoom& room) const {
    const auto* bytes = reinterpret_cast<const uint8_t*>(text_.data()) + at;
    const size_t left = text_.size() - at;
    if (left > kFilterOverread) return FindKeyCandidates(group_.filter, bytes, count, room);
    std::array<uint8_t, 2 * kFilterOverread + 1> padded{};
    std::copy_n(bytes, left, padded.begin());
    return FindKeyCandidates(group_.filter, padded.data(), count, room);
  }

  // Verification follows a chain of four tables, which in a large dictionary are four cache misses.
  // Fetching each link for all candidates at once lets the misses overlap.
  void Prefetch(std::span<const KeyCandidate> candidates) const {
    const KeyTable& table = group_.table;
    for (const KeyCandidate candidate : candidates) table.PrefetchBucket(candidate.hash);
    for (const KeyCandidate candidate : candidates) {
      __builtin_prefetch(table.Bucket(candidate.hash).data());
    }
  }

  // Appends the hits within `starts` whose key stands at `position`, and returns the work.
  size_t Verify(size_t position, uint32_t hash, Span starts, std::vector<DictionaryHit>& out) {
    const EntryList& list = group_.list;
    size_t work = kKeyLookUpWork;
    for (const KeyTable::Slot slot : group_.table.Bucket(hash)) {
      ++work;
      if (!slot.HasHash(hash) || position < starts.start + slot.offset) continue;
      const uint32_t start = position - slot.offset;
      if (start >= starts.end) continue;
      if (slot.is_trie) {
        work += group_.table.tries().Walk(list, slot.target, text_, start, stack_, out);
        continue;
      }
      const std::span elements = list.ElementsOf(slot.target);
      if (elements.size() > text_.size() - start) continue;
      const size_t accepted = AcceptedPrefix(list.alphabet, elements, &text_[start]);
      work += kKeyLookUpWork + accepted;
      if (accepted == elements.size()) out.push_back({start, slot.target});
    }
    return work;
  }

  // Whether the fallback is ready, now that verification has wasted so much more work.
  bool StartFallback(uint64_t wasted) {
    if (fallback_ != nullptr) return true;
    const EntryGroup* fallback = group_.fallback.GetAfterWasting(wasted);
    if (fallback == nullptr) return false;
    auto reservation = group_.list.memory.Reserve(fallback->ScannerBytes(text_.size()));
    if (!reservation.ok()) return false;
    fallback_memory_ = *std::move(reservation);
    fallback_ = fallback->Start(text_);
    return true;
  }

  const FilteredGroup& group_;
  const std::string_view text_;
  const int64_t max_savings_;
  WorkBudget budget_;
  std::vector<EntryTries::Branch> stack_;
  MemoryBudget::Reservation fallback_memory_;
  std::unique_ptr<GroupScanner> fallback_;
  size_t fallback_end_ = 0;  // The fallback takes the windows that end by here.
  uint64_t fallbacks_ = 0;
};

std::unique_ptr<GroupScanner> FilteredGroup::Start(std::string_view text) const {
  return std::make_unique<FilteredScanner>(*this, text);
}

}  // namespace

absl::StatusOr<std::unique_ptr<const EntryGroup>> CompileFilteredGroup(const EntryList& list,
                                                                       GroupMembers members,
                                                                       KeyShape key,
                                                                       const LetterModel& letters) {
  MPC_ASSIGN_OR_RETURN(KeyFilter filter,
                       KeyFilter::Allocate(key, members.size(), list.alphabet, list.memory));
  MPC_ASSIGN_OR_RETURN(KeyTable table, KeyTable::Build(list, members, letters, filter));
  return std::make_unique<FilteredGroup>(list, std::move(members), std::move(filter),
                                         std::move(table));
}

}  // namespace mpcmatch
