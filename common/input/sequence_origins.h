// A search knows sections, and a FASTA or FASTQ file has one for each sequence. So it is for the
// reader to remember which file each came from, until the search is past it.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <vector>

#include <absl/synchronization/mutex.h>

namespace mpcmatch {

// Two files of one name, or one that is read twice, have different pointers.
using FileName = std::shared_ptr<const std::string>;

// What there is to remember of the sequences that start in one chunk.
struct SequenceNotes {
  struct File {
    FileName name;
    size_t first_section = 0;  // In the chunk.
  };

  std::vector<File> files;
};

// The notes on the chunks that are being searched. Thread-safe.
class SequenceOrigins {
 public:
  // The notes are on `count` sections from `first_section` on. Those never fall.
  void Add(uint64_t first_section, size_t count, SequenceNotes notes);

  // Null if the section is no sequence, but a file of its own.
  FileName FileOf(uint64_t section) const;

  void ForgetBefore(uint64_t section);

 private:
  struct Entry {
    uint64_t begin;
    uint64_t end;
    SequenceNotes notes;
  };

  const Entry* Find(uint64_t section) const ABSL_SHARED_LOCKS_REQUIRED(mutex_);

  mutable absl::Mutex mutex_;
  std::deque<Entry> entries_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace mpcmatch
