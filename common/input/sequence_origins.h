// A search knows sections, and a FASTA or FASTQ file has one for each sequence. So it is for the
// reader to remember which file each came from, and what stood around it, until the search is past
// it.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <absl/synchronization/mutex.h>

#include "common/base/spool.h"

namespace mpcmatch {

// Two files of one name, or one that is read twice, have different pointers.
using FileName = std::shared_ptr<const std::string>;

// What there is to remember of the sequences that start in one chunk.
struct SequenceNotes {
  struct File {
    FileName name;
    size_t first_section = 0;  // In the chunk.
  };

  std::string_view CopyOf(size_t section) const;
  // These notes, with the copies of all but `sections` left empty. REQUIRES: they rise.
  SequenceNotes WithCopiesOf(std::span<const uint32_t> sections) const;

  std::vector<File> files;
  // If they are wanted: each record as FASTA or FASTQ, with its sequence on one line.
  // Those of a part of a huge record have only that part.
  std::string copies;
  std::vector<size_t> copy_starts;
  bool copy_goes_on = false;  // In the next notes.
};

// The notes on the chunks that are being searched. Thread-safe.
class SequenceOrigins {
 public:
  // The notes are on `count` sections from `first_section` on. Those never fall.
  absl::Status Add(uint64_t first_section, size_t count, SequenceNotes notes);

  // Null if the section is no sequence, but a file of its own.
  FileName FileOf(uint64_t section) const;

  // It is valid until the section is forgotten, and empty if there is none.
  std::string_view CopyOf(uint64_t section) const;

  void ForgetBefore(uint64_t section);

 private:
  struct Entry {
    uint64_t begin;
    uint64_t end;
    SequenceNotes notes;
    Spool::Contents huge_copy;
  };

  const Entry* Find(uint64_t section) const ABSL_SHARED_LOCKS_REQUIRED(mutex_);

  std::optional<Spool> huge_copy_;  // Of the last entry, until it is whole. Only Add uses it.
  mutable absl::Mutex mutex_;
  std::deque<Entry> entries_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
