#pragma once

#include <cstdint>
#include <functional>
#include <mutex>
#include <optional>
#include <span>
#include <string_view>

#include "common/base/memory_budget.h"
#include "common/kernels/position_set.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// Finds a piece of fixed length in a time that no text can spoil. Thread-safe. Its tables are built
// on first use, which on ordinary text never comes. They and its windows are spare memory of the
// worker's budget, and a window shrinks to what that has.
class FixedFallback {
 public:
  enum class Method { kTwoWay, kShiftAnd, kFft };

  // All arguments must outlive it.
  FixedFallback(const Alphabet& alphabet, std::span<const Element> elements, MemoryBudget& memory);

  Method method() const { return method_; }
  // What it costs, in the units of WorkBudget. Erring low keeps hostile text from holding the scan
  // at just under the budget.
  int64_t work_per_start() const;

  struct Window {
    size_t size = 0;  // So many starts are settled.
    PositionSet matches;
    MemoryBudget::Reservation memory;
  };

  // Settles the first starts of `text`, or gives nothing if the budget cannot spare the least
  // that the method needs. A later call may succeed. REQUIRES: `text` has room for a match.
  std::optional<Window> FindInWindow(std::string_view text) const;

 private:
  // Whether the matcher exists, now that it has been tried for.
  bool Build() const;

  const Alphabet& alphabet_;
  const std::span<const Element> elements_;
  MemoryBudget& memory_;
  const Method method_;

  mutable std::mutex mutex_;  // Held to build what follows, which then stays as it is.
  mutable MemoryBudget::Reservation table_memory_;
  mutable std::function<std::optional<PositionSet>(std::string_view)> find_;
  mutable size_t window_starts_ = 0;
};

}  // namespace mpcmatch
