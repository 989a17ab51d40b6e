// What the readers of the three kinds of pattern list take, and what they give.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/spool.h"
#include "common/base/status.h"
#include "common/text/pattern_file.h"

namespace mpcmatch {

// A place in a list, as messages name it: "primers.tsv: line 7".
std::string ListPlace(std::string_view path, uint64_t line);

absl::Status TooManyPatterns();

// A list that has been decompressed and decoded. It has at most 1 GiB, so its offsets and the
// numbers of its lines fit 32 bits.
struct ListFile {
  absl::Status Error(uint64_t line, std::string_view message) const;
  void Warn(uint64_t line, std::string_view message) const;
  // Fails if the pattern on `line`, which follows `count` others of this list, is one too many.
  absl::Status CheckRoom(size_t count, uint64_t line) const;

  const std::string& path;
  const PatternFileOptions& options;
  Spool::Contents text;
  size_t room = 0;  // How many patterns it may add.
};

struct ListEntries {
  // Empty if the pattern has no name.
  std::string_view Name(size_t index) const;

  std::vector<std::string_view> patterns;
  std::shared_ptr<const void> storage;  // Holds the bytes of the patterns.
  std::vector<uint32_t> lines;
  Spool::Contents names;            // One after another.
  std::vector<uint32_t> name_ends;  // Empty for a list that cannot have names.
};

// Copies named patterns out of a list whose text does not hold them as they are. A name without a
// pattern is left out, with one warning for the whole list.
class ListBuilder {
 public:
  explicit ListBuilder(const ListFile& file) : file_(file) {}

  // Begins an entry, whose pattern is all that is appended before the next one begins.
  absl::Status Start(std::string_view name, uint64_t line);
  absl::Status Append(std::string_view bytes) { return patterns_.Append(bytes); }

  // `cure` ends the warning about names without a pattern.
  absl::StatusOr<ListEntries> Finish(std::string_view cure) &&;

 private:
  absl::Status EndEntry();

  const ListFile& file_;
  ListEntries entries_;
  Spool patterns_{""};
  Spool names_{""};
  std::vector<uint32_t> pattern_ends_;

  std::string name_;   // Of the open entry.
  uint64_t line_ = 0;  // Likewise; 0 before the first.

  uint64_t skipped_ = 0;
  std::string first_skipped_name_;
  uint64_t first_skipped_line_ = 0;
};

}  // namespace mpcmatch
