#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <optional>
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
      std::swap(share_, other.share_);
      std::swap(bytes_, other.bytes_);
      return *this;
    }
    ~Reservation() {
      if (budget_ != nullptr) budget_->used_ -= bytes_;
      if (share_ != nullptr) *share_ -= bytes_;
    }

    // Takes over the bytes of another reservation from the same budget. REQUIRES: neither is spare.
    void Absorb(Reservation other) {
      if (other.budget_ != nullptr) budget_ = other.budget_;
      bytes_ += std::exchange(other.bytes_, 0);
    }

   private:
    friend class MemoryBudget;
    Reservation(MemoryBudget* budget, uint64_t bytes, std::atomic<uint64_t>* share = nullptr)
        : budget_(budget), share_(share), bytes_(bytes) {}

    MemoryBudget* budget_ = nullptr;
    std::atomic<uint64_t>* share_ = nullptr;  // Spare memory also counts here.
    uint64_t bytes_ = 0;
  };

  // Memory that buys only speed, so that its user can do without. The two uses have a share each,
  // or the tables that stay would in time leave no room to work in.
  enum class Spare {
    kTables,   // Kept for later calls, until the job ends.
    kWindows,  // Held for one stretch of text.
  };

  explicit MemoryBudget(uint64_t limit) : limit_(limit) {}

  // Call it before allocating. Fails with RESOURCE_EXHAUSTED rather than wait.
  absl::StatusOr<Reservation> Reserve(uint64_t bytes);

  // As Reserve, but all reservations for one `use` together get at most spare_limit().
  std::optional<Reservation> ReserveSpare(Spare use, uint64_t bytes);

  // A job plans for half of the limit, so the two shares leave it that and a quarter more.
  uint64_t spare_limit() const { return limit_ / 8; }
  uint64_t limit() const { return limit_; }
  uint64_t used() const { return used_; }
  // The most that has been in use at once.
  uint64_t peak() const { return peak_; }

 private:
  bool Take(uint64_t bytes);

  const uint64_t limit_;
  std::atomic<uint64_t> used_ = 0;
  std::atomic<uint64_t> peak_ = 0;
  std::array<std::atomic<uint64_t>, 2> spare_used_{};
};

// Half of the memory that the host has, or that the process's cgroup allows.
uint64_t DefaultMemoryLimit();

}  // namespace mpcmatch
