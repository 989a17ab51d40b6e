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

// The fallback keeps at most this many times FallbackStarts, so that the filter's vain tries add
// only a tenth to a hostile text, and the filter is soon back after one.
constexpr size_t kMaxFallbackTurns = 16;
// Verification follows a chain of four tables, which in a large dictionary are four cache misses.
// It takes each step for so many candidates together, which lets the misses overlap.
constexpr size_t kVerifiedTogether = 32;

// A start at which an entry, or a trie of them, has its key in place.
struct KeyedStart {
  uint32_t start;
  KeyTable::Slot slot;
};

// Whether an entry whose key has the right hash is a hit, with nothing left to verify.
bool TrustsKeys(const EntryList& list, const GroupMembers& members, KeyShape key) {
  const auto is_all_key = [&](uint32_t number) { return list.entries[number].size == key.size; };
  return list.hits == Dictionary::Hits::kLikely && std::ranges::all_of(members, is_all_key);
}

struct FilteredGroup final : EntryGroup {
  FilteredGroup(const EntryList& list, GroupMembers members, KeyTable table)
      : list(list),
        table(std::move(table)),
        trusts_keys(TrustsKeys(list, members, this->table.filter().shape)),
        fallback(list, std::move(members)) {}

  std::unique_ptr<GroupScanner> Start(std::string_view text) const override;

  const EntryList list;
  const KeyTable table;
  const bool trusts_keys;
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
      // A text that defeats the filter again at once is likely to go on so.
      const bool again = fallbacks_ > 0 && from < fallback_end_ + kMaxWindowStarts;
      fallback_turns_ = again ? std::min(2 * fallback_turns_, kMaxFallbackTurns) : 1;
      fallback_end_ = from + fallback_turns_ * FallbackStarts(group_.fallback.longest());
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
    const size_t key_size = group_.table.filter().shape.size;
    if (text_.size() < key_size) return true;
    const size_t end =
        std::min<size_t>(starts.end + group_.table.max_offset(), text_.size() + 1 - key_size);
    budget_.Earn(starts.end - starts.start);
    CandidateRoom room;
    for (size_t at = starts.start; at < end;) {
      const size_t count = ChunkSize(at, end);
      for (std::span rest = Candidates(at, count, room); !rest.empty();) {
        const std::span batch = rest.first(std::min(rest.size(), kVerifiedTogether));
        rest = rest.subspan(batch.size());
        budget_.Spend(LookUp(batch, at, starts, keyed_));
        if (MustFallBack(0)) return false;
        for (const KeyedStart keyed : keyed_) {
          const size_t earlier = out.size();
          const size_t work = Verify(keyed, out);
          budget_.Spend(work);
          budget_.Earn(kStartsPerHit * (out.size() - earlier));
          if (out.size() > max_hits) return true;
          if (MustFallBack(work)) return false;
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
    if (left > kFilterOverread) return FindKeyCandidates(group_.table.filter(), bytes, count, room);
    std::array<uint8_t, 2 * kFilterOverread + 1> padded{};
    std::copy_n(bytes, left, padded.begin());
    return FindKeyCandidates(group_.table.filter(), padded.data(), count, room);
  }

  // Replaces `keyed` with what the `candidates` of the chunk at `base` stand for within `starts`,
  // and fetches what Verify will read. Returns the work.
  size_t LookUp(std::span<const KeyCandidate> candidates, size_t base, Span starts,
                std::vector<KeyedStart>& keyed) const {
    const EntryList& list = group_.list;
    const KeyTable& table = group_.table;
    for (const KeyCandidate candidate : candidates) table.PrefetchBucket(candidate.hash);
    for (const KeyCandidate candidate : candidates) {
      __builtin_prefetch(table.Bucket(candidate.hash).data());
    }
    keyed.clear();
    size_t work = 0;
    for (const auto [position, hash] : candidates) {
      const std::span bucket = table.Bucket(hash);
      work += kKeyLookUpWork + bucket.size();
      for (const KeyTable::Slot slot : bucket) {
        const size_t start = base + position - slot.offset;  // Huge if it is before the text.
        if (!slot.HasHash(hash) || start < starts.start || start >= starts.end) continue;
        // Built in place, since a copy of it would wait for the stores of its parts.
        KeyedStart& added = keyed.emplace_back();
        added.start = start;
        added.slot = slot;
        if (slot.is_trie) {
          table.tries().PrefetchRoot(slot.target);
        } else if (!group_.trusts_keys) {
          __builtin_prefetch(&list.entries[slot.target]);
        }
      }
    }
    for (const auto [start, slot] : keyed) {
      if (slot.is_trie) {
        table.tries().PrefetchBelowRoot(list, slot.target);
      } else if (!group_.trusts_keys) {
        const std::span elements = list.ElementsOf(slot.target);
        __builtin_prefetch(&elements.front());
        __builtin_prefetch(&elements.back());
      }
    }
    return work;
  }

  // Appends the hits, and returns the work.
  size_t Verify(KeyedStart keyed, std::vector<DictionaryHit>& out) {
    const EntryList& list = group_.list;
    const auto [start, slot] = keyed;
    if (slot.is_trie)
      return group_.table.tries().Walk(list, slot.target, text_, start, stack_, out);
    if (group_.trusts_keys) {
      out.push_back({start, slot.target});
      return 1;
    }
    const std::span elements = list.ElementsOf(slot.target);
    if (elements.size() > text_.size() - start) return 1;
    const size_t accepted = list.comparer.AcceptedPrefix(elements, &text_[start]);
    if (accepted == elements.size()) out.push_back({start, slot.target});
    return kKeyLookUpWork + accepted;
  }

  // Whether the budget has run out and the fallback is ready. `last_work` is what was just spent,
  // which for a long entry may be far more than the budget held.
  bool MustFallBack(size_t last_work) {
    if (!budget_.exhausted()) return false;
    budget_.Refill();
    return StartFallback(max_savings_ + last_work);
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
  std::vector<KeyedStart> keyed_;
  std::vector<EntryTries::Branch> stack_;
  MemoryBudget::Reservation fallback_memory_;
  std::unique_ptr<GroupScanner> fallback_;
  size_t fallback_end_ = 0;  // The fallback takes the windows that end by here.
  size_t fallback_turns_ = 1;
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
  MPC_ASSIGN_OR_RETURN(KeyTable table, KeyTable::Build(list, members, key, letters));
  return std::make_unique<FilteredGroup>(list, std::move(members), std::move(table));
}

}  // namespace mpcmatch
