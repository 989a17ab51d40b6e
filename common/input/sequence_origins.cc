#include "common/input/sequence_origins.h"

#include <algorithm>
#include <utility>

namespace mpcmatch {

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
  if (entry == nullptr || entry->notes.copy_starts.empty()) return {};
  if (!entry->huge_copy.bytes.empty()) return entry->huge_copy.bytes;
  const std::vector<size_t>& starts = entry->notes.copy_starts;
  const size_t index = section - entry->begin;
  const size_t end = index + 1 < starts.size() ? starts[index + 1] : entry->notes.copies.size();
  return std::string_view(entry->notes.copies).substr(starts[index], end - starts[index]);
}

void SequenceOrigins::ForgetBefore(uint64_t section) {
  const absl::MutexLock lock(&mutex_);
  while (!entries_.empty() && entries_.front().end <= section) entries_.pop_front();
}

}  // namespace mpcmatch
