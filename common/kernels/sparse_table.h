#pragma once

#include <cstdint>

#include <absl/container/flat_hash_map.h>

namespace mpcmatch {

// A value for each of very many numbers, of which few may ever be used, and often the same one
// again.
template <typename Value>
class SparseTable {
 public:
  SparseTable() = default;
  // The values stay where they are. The table that they leave is only fit to be destroyed.
  SparseTable(SparseTable&&) noexcept = default;

  // The result lasts until the next call.
  Value& operator[](uint32_t number) {
    if (last_ == nullptr || last_number_ != number) [[unlikely]] {
      last_number_ = number;
      last_ = &values_[number];
    }
    return *last_;
  }

 private:
  absl::flat_hash_map<uint32_t, Value> values_;
  uint32_t last_number_ = 0;
  Value* last_ = nullptr;
};

}  // namespace mpcmatch
