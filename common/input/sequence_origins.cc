#include "common/input/sequence_origins.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {

std::string_view SequenceNotes::CopyOf(size_t section) const {
  const size_t end = section + 1 < copy_starts.size() ? copy_starts[section + 1] : copies.size();
  return std::string_view(copies).substr(copy_starts[section], end - copy_starts[section]);
}

SequenceNotes SequenceNotes::WithCopiesOf(std::span<const uint32_t> sections) const {
  SequenceNotes fewer{.files = files};
  for (const uint32_t section : sections) {
    fewer.copy_starts.resize(section + 1, fewer.copies.size());
    fewer.copies += CopyOf(section);
  }
  return fewer;
}

absl::Status SequenceOrigins::Add(uint64_t first_section, size_t count, SequenceNotes notes) {
  const bool goes_on = notes.copy_goes_on;
  if (goes_on && !huge_copy_) huge_copy_.emplace("");
  if (huge_copy_) MPC_RETURN_IF_ERROR(huge_copy_->Append(std::exchange(notes.copies, {})));

  const absl::MutexLock lock(&mutex_);
  if (count > 0) entries_.push_back({first_section, first_section + count, std::move(notes)});
  if (huge_copy_ && !goes_on) {
    MPC_ASSIGN_OR_RETURN(entries_.back().huge_copy, std::move(*huge_copy_).Finish());
    huge_copy_.reset();
  }
  return absl::OkStatus();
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

std::string_view SequenceOrigins::CopyOf(uint64_t section) const {
  const absl::ReaderMutexLock lock(&mutex_);
  const Entry* entry = Find(section);
  if (entry == nullptr || section - entry->begin >= entry->notes.copy_starts.size()) return {};
  if (!entry->huge_copy.bytes.empty()) return entry->huge_copy.bytes;
  return entry->notes.CopyOf(section - entry->begin);
}

void SequenceOrigins::ForgetBefore(uint64_t section) {
  const absl::MutexLock lock(&mutex_);
  while (!entries_.empty() && entries_.front().end <= section) entries_.pop_front();
}

}  // namespace mpcmatch
