#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "common/input/sequence_origins.h"
#include "mpcctl/output/escape.h"

namespace mpcmatch {

// How the sections of a search relate to its files.
struct Naming {
  const SequenceOrigins* origins = nullptr;  // Null if the output does not need them.
  bool with_file = false;                    // Name a sequence `file:name`.
  bool files_unknown = false;                // It is a dataset of sequences.
};

// What a row shows of its section, ready to print.
class SectionName {
 public:
  SectionName(const Naming& naming, Escaping style) : naming_(naming), style_(style) {}

  void Set(uint64_t section, std::string_view name);

  std::string_view record() const { return {record_.data(), record_size_}; }
  // For JSON: a comma, the key `file` and its value. Otherwise empty.
  std::string_view file_field() const { return file_field_; }

 private:
  const Naming naming_;
  const Escaping style_;
  std::string record_;
  size_t record_size_ = 0;
  std::string file_field_;
};

}  // namespace mpcmatch
