#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace mpcmatch {

struct ProgressState {
  std::string label;
  uint64_t done = 0;  // In bytes, like the total.
  std::optional<uint64_t> total;
  double seconds = 0;
};

// One line of ASCII with fewer than `columns` characters, so that it never wraps.
std::string RenderProgress(const ProgressState& state, size_t columns);

// Makes room for other output, if a bar is on show. Safe in a signal handler.
void EraseProgressBar();

// A line on standard error that shows how far the work has come. It appears only on a terminal,
// and only once the work has lasted long enough to wait for. Not thread-safe.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { EraseProgressBar(); }

  bool enabled() const { return enabled_; }

  // Begins a stage, whose rate counts from now.
  void Start(std::optional<uint64_t> total);
  // Cheap: most calls only read the clock.
  void Update(std::string_view label, uint64_t done);
  // Erases the bar for good.
  void Disable();

 private:
  using Clock = std::chrono::steady_clock;

  bool enabled_;
  std::optional<uint64_t> total_;
  Clock::time_point started_;
  Clock::time_point next_draw_;
};

}  // namespace mpcmatch
