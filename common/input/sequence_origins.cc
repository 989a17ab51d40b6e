#include "common/input/sequence_origins.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {

void SequenceOrigins::Add(uint64_t first_section, size_t count, SequenceNotes notes) {
  if (count == 0) return;
  const absl::MutexLock lock(&mutex_);
  entries_.push_back({first_section, first_section + count, std::move(notes)});
}

const SequenceOrigins::Entry* SequenceOrigins::Find(uint64_t section) const {
  const auto entry = std::ranges::upper_bound(entries_, section, {}, &Entry::end);
  return entry != entries_.end() && entry->begin <= section ? &*entry : nullptr;
}

FileName SequenceOrigins::FileOf(uint64_t section) const {
  const absl::ReaderMutexLock lock(&mutex_);
  const Entry* entry = Find(section);
  if (entry == nullptr) return nullptr;
  const auto next = std::ranges::upper_bound(entry->notes.files, section - entry->begin, {},
                                             &SequenceNotes::File::first_section);
  return std::prev(next)->name;
}

void SequenceOrigins::ForgetBefore(uint64_t section) {
  const absl::MutexLock lock(&mutex_);
  while (!entries_.empty() && entries_.front().end <= section) entries_.pop_front();
}

}  // namespace mpcmatch
