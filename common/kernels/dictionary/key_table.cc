#include "common/kernels/dictionary/key_table.h"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

namespace mpcmatch {
namespace {

using KeySlot = KeyTable::Slot;

// The offset of the first of the rarest stretches of `size` literals. REQUIRES: there is one.
size_t RarestKeyOffset(std::span<const Element> elements, size_t size, const LetterModel& letters) {
  if (size == 0 || size == elements.size()) return 0;
  size_t best = 0;
  int64_t best_rarity = -1;
  int64_t rarity = 0;
  size_t run = 0;
  for (size_t i = 0; i < std::min(elements.size(), kMaxKeyOffset + size); ++i) {
    if (!elements[i].is_literal()) {
      rarity = run = 0;
      continue;
    }
    rarity += letters.Rarity(elements[i].symbol());
    if (++run > size) rarity -= letters.Rarity(elements[i - size].symbol());
    const bool better = run >= size && rarity > best_rarity;
    best = better ? i + 1 - size : best;
    best_rarity = better ? rarity : best_rarity;
  }
  return best;
}

uint32_t KeyAndOffsetOf(KeySlot slot) { return uint32_t{slot.check} << 7 | slot.offset; }

// Calls `take` for each row of neighbours in `bucket` that have the same key and offset.
template <typename Take>
void ForEachSharedKey(std::span<KeySlot> bucket, Take take) {
  while (!bucket.empty()) {
    size_t size = 1;
    while (size < bucket.size() && KeyAndOffsetOf(bucket[size]) == KeyAndOffsetOf(bucket[0])) {
      ++size;
    }
    take(bucket.first(size));
    bucket = bucket.subspan(size);
  }
}

}  // namespace

size_t LongestKey(std::span<const Element> elements) {
  size_t longest = 0;
  size_t run = 0;
  for (size_t i = 0; i < elements.size() && i - run <= kMaxKeyOffset && run < kMaxKeySize; ++i) {
    run = elements[i].is_literal() ? run + 1 : 0;
    longest = std::max(longest, run);
  }
  return longest;
}

absl::StatusOr<KeyTable> KeyTable::Build(const EntryList& list, const GroupMembers& members,
                                         KeyShape key, const LetterModel& letters) {
  KeyTable table;
  MPC_RETURN_IF_ERROR(table.Distribute(list, members, key, letters));
  MPC_RETURN_IF_ERROR(table.MergeSlots(list));
  return table;
}

absl::Status KeyTable::Distribute(const EntryList& list, const GroupMembers& members, KeyShape key,
                                  const LetterModel& letters) {
  const size_t count = members.size();
  const size_t buckets = std::bit_ceil(std::max<size_t>(count, 2));
  shift_ = 32 - std::countr_zero(buckets);
  MPC_ASSIGN_OR_RETURN(bucket_begins_, Table<uint32_t>::Allocate(buckets + 1, list.memory));
  MPC_ASSIGN_OR_RETURN(slots_, Table<Slot>::Allocate(count, list.memory));
  MPC_ASSIGN_OR_RETURN(auto hashes, Table<uint32_t>::Allocate(count, list.memory));
  MPC_ASSIGN_OR_RETURN(auto offsets, Table<uint8_t>::Allocate(count, list.memory));
  for (size_t i = 0; i < count; ++i) {
    offsets[i] = RarestKeyOffset(list.ElementsOf(members[i]), key.size, letters);
  }
  const auto key_at = [&](size_t i) {
    return list.ElementsOf(members[i]).subspan(offsets[i], key.size);
  };
  MPC_ASSIGN_OR_RETURN(filter_, KeyFilter::Build(key, key_at, hashes, list.alphabet, list.memory));
  max_offset_ = std::ranges::max(offsets);
  for (const uint32_t hash : hashes) ++bucket_begins_[hash >> shift_];
  std::partial_sum(bucket_begins_.begin(), bucket_begins_.end(), bucket_begins_.begin());
  for (size_t i = count; i-- > 0;) {
    slots_[--bucket_begins_[hashes[i] >> shift_]] = {CheckOf(hashes[i]), offsets[i], 0, members[i]};
  }
  return absl::OkStatus();
}

absl::Status KeyTable::MergeSlots(const EntryList& list) {
  const size_t buckets = bucket_begins_.size() - 1;
  const auto bucket = [&](size_t i) {
    return std::span(slots_.data() + bucket_begins_[i], slots_.data() + bucket_begins_[i + 1]);
  };
  size_t sharing = 0;
  for (size_t i = 0; i < buckets; ++i) {
    if (bucket(i).size() < 2) continue;
    std::ranges::sort(bucket(i), {}, [](Slot slot) { return KeyAndOffsetOf(slot); });
    ForEachSharedKey(bucket(i),
                     [&](std::span<Slot> row) { sharing += row.size() > 1 ? row.size() : 0; });
  }

  MPC_ASSIGN_OR_RETURN(auto numbers, Table<uint32_t>::Allocate(sharing, list.memory));
  MPC_ASSIGN_OR_RETURN(auto ends, Table<uint32_t>::Allocate(sharing / 2, list.memory));
  uint32_t tries = 0;
  uint32_t listed = 0;
  uint32_t kept = 0;
  for (size_t i = 0; i < buckets; ++i) {
    const std::span slots = bucket(i);
    bucket_begins_[i] = kept;
    ForEachSharedKey(slots, [&](std::span<Slot> row) {
      Slot merged = row[0];
      if (row.size() > 1) {
        for (const Slot slot : row) numbers[listed++] = slot.target;
        merged.is_trie = 1;
        merged.target = tries;
        ends[tries++] = listed;
      }
      slots_[kept++] = merged;
    });
  }
  bucket_begins_[buckets] = kept;
  MPC_ASSIGN_OR_RETURN(tries_, EntryTries::Build(list, std::move(numbers), {ends.data(), tries}));
  return absl::OkStatus();
}

}  // namespace mpcmatch
