#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "common/base/memory_budget.h"
#include "common/base/status.h"

namespace mpcmatch {

// Asks for huge pages where `size` bytes that are not yet touched hold any. The tables are read at
// random, and with small pages most such reads would also miss the cache of addresses.
void PreferHugePages(void* memory, size_t size);

// An array of fixed size that counts against a memory budget for as long as it lives.
template <typename T>
class Table {
 public:
  // The items start as T().
  static absl::StatusOr<Table> Allocate(size_t size, MemoryBudget& memory) {
    Table table;
    MPC_ASSIGN_OR_RETURN(table.reservation_, memory.Reserve(size * sizeof(T)));
    table.items_.reserve(size);
    PreferHugePages(table.items_.data(), size * sizeof(T));
    table.items_.resize(size);
    return table;
  }

  size_t size() const { return items_.size(); }
  T& operator[](size_t i) { return items_[i]; }
  const T& operator[](size_t i) const { return items_[i]; }
  T* data() { return items_.data(); }
  const T* data() const { return items_.data(); }
  T* begin() { return data(); }
  const T* begin() const { return data(); }
  T* end() { return data() + size(); }
  const T* end() const { return data() + size(); }

 private:
  MemoryBudget::Reservation reservation_;
  std::vector<T> items_;
};

}  // namespace mpcmatch
