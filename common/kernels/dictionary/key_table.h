// Chooses each entry's key, and leads from the hash of a key to the entries that have it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "common/kernels/dictionary/entry_group.h"
#include "common/kernels/dictionary/entry_tries.h"
#include "common/kernels/dictionary/key_filter.h"
#include "common/kernels/dictionary/letter_model.h"

namespace mpcmatch {

// A key starts at most this far into its entry. A scan reads as far past its last start, which is
// little even beside a range of a few hundred bytes.
inline constexpr size_t kMaxKeyOffset = 63;

// The size of the longest key that an entry has, which is at most kMaxKeySize.
size_t LongestKey(std::span<const Element> elements);

class KeyTable {
 public:
  // The entries that have one key at one offset.
  struct Slot {
    bool HasHash(uint32_t hash) const { return check == CheckOf(hash); }

    uint32_t check : 24;  // The bits of the hash that the bucket may not tell.
    uint32_t offset : 7;
    uint32_t is_trie : 1;
    uint32_t target;  // The number of the only entry, or the root of a trie.
  };

  // Gives each member its rarest key of that shape. REQUIRES: each has one.
  static absl::StatusOr<KeyTable> Build(const EntryList& list, const GroupMembers& members,
                                        KeyShape key, const LetterModel& letters);

  const KeyFilter& filter() const { return filter_; }

  // The slots with `hash`, and maybe others.
  std::span<const Slot> Bucket(uint32_t hash) const {
    const uint32_t* bounds = &bucket_begins_[hash >> shift_];
    return {slots_.data() + bounds[0], slots_.data() + bounds[1]};
  }
  void PrefetchBucket(uint32_t hash) const { __builtin_prefetch(&bucket_begins_[hash >> shift_]); }

  const EntryTries& tries() const { return tries_; }
  size_t max_offset() const { return max_offset_; }

  static constexpr uint32_t CheckOf(uint32_t hash) { return hash & 0xFFFFFF; }

 private:
  // Builds the filter, and fills the buckets with a slot for each member.
  absl::Status Distribute(const EntryList& list, const GroupMembers& members, KeyShape key,
                          const LetterModel& letters);
  // Makes one slot, with a trie, of those that have the same key and offset.
  absl::Status MergeSlots(const EntryList& list);

  KeyFilter filter_;
  int shift_ = 0;  // From a hash to its bucket.
  size_t max_offset_ = 0;
  Table<uint32_t> bucket_begins_;
  Table<Slot> slots_;
  EntryTries tries_;
};

}  // namespace mpcmatch
