#pragma once

#include <cstdint>
#include <functional>
#include <mutex>
#include <span>
#include <string_view>

#include "common/kernels/start_set.h"
#include "common/pattern/pattern.h"

namespace mpcmatch {

// Finds a piece of fixed length in a time that no text can spoil. Thread-safe. Its tables are built
// on first use, which on ordinary text never comes.
class FixedFallback {
 public:
  enum class Method { kKmp, kShiftAnd, kFft };

  // `alphabet` and `elements` must outlive it.
  FixedFallback(const Alphabet& alphabet, std::span<const Element> elements);

  Method method() const { return method_; }
  // What it costs, in the units of WorkBudget. Erring low keeps hostile text from holding the scan
  // at just under the budget.
  int64_t work_per_start() const;

  struct Window {
    size_t size = 0;  // So many starts are settled.
    StartSet matches;
  };

  // Settles the first starts of `text`.
  Window FindInWindow(std::string_view text) const;

 private:
  void Build() const;

  const Alphabet& alphabet_;
  const std::span<const Element> elements_;
  const Method method_;

  mutable std::once_flag built_;
  mutable std::function<StartSet(std::string_view)> find_;
  mutable size_t window_starts_ = 0;
};

}  // namespace mpcmatch
