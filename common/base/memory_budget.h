#pragma once

#include <atomic>
#include <cstdint>
#include <utility>

#include "common/base/status.h"

namespace mpcmatch {

// Counts the working memory that a worker's jobs hold against its limit. Thread-safe.
class MemoryBudget {
 public:
  // Bytes that count against the budget until this is destroyed. Must not outlive the budget.
  class Reservation {
   public:
    Reservation() = default;
    Reservation(Reservation&& other) noexcept { *this = std::move(other); }
    Reservation& operator=(Reservation&& other) noexcept {
      std::swap(budget_, other.budget_);
      std::swap(bytes_, other.bytes_);
      return *this;
    }
    ~Reservation() {
      if (budget_ != nullptr) budget_->used_ -= bytes_;
    }

    // Takes over the bytes of another reservation from the same budget.
    void Absorb(Reservation other) {
      if (other.budget_ != nullptr) budget_ = other.budget_;
      bytes_ += std::exchange(other.bytes_, 0);
    }

   private:
    friend class MemoryBudget;
    Reservation(MemoryBudget* budget, uint64_t bytes) : budget_(budget), bytes_(bytes) {}

    MemoryBudget* budget_ = nullptr;
    uint64_t bytes_ = 0;
  };

  explicit MemoryBudget(uint64_t limit) : limit_(limit) {}

  // Call it before allocating. Fails with RESOURCE_EXHAUSTED rather than wait.
  absl::StatusOr<Reservation> Reserve(uint64_t bytes);

  uint64_t limit() const { return limit_; }
  uint64_t used() const { return used_; }

 private:
  const uint64_t limit_;
  std::atomic<uint64_t> used_ = 0;
};

// Half of the memory that the host, or the process's container, has.
uint64_t DefaultMemoryLimit();

}  // namespace mpcmatch
