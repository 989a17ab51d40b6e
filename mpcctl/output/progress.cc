#include "mpcctl/output/progress.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <tuple>

#include "common/base/strings.h"
#include "mpcctl/output/output.h"

namespace mpcmatch {
namespace {

// Work that ends sooner would only make the bar flash.
constexpr std::chrono::milliseconds kFirstDrawDelay(500);
// As fast as anybody reads.
constexpr std::chrono::milliseconds kDrawInterval(100);
constexpr size_t kBarCells = 20;

std::atomic<bool> bar_on_show = false;

// "0:07", "12:30" or "1:02:03".
std::string FormatTimeLeft(double seconds) {
  constexpr double kLongest = 100 * 3600 - 1;
  const auto whole = static_cast<uint64_t>(std::min(seconds + 0.5, kLongest));
  const std::string tail = Cat(":", absl::Dec(whole % 60, absl::kZeroPad2));
  if (whole < 3600) return Cat(whole / 60, tail);
  return Cat(whole / 3600, ":", absl::Dec(whole / 60 % 60, absl::kZeroPad2), tail);
}

size_t TerminalColumns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

bool IsBackgroundJob() {
  const pid_t foreground = tcgetpgrp(STDERR_FILENO);
  return foreground > 0 && foreground != getpgrp();
}

}  // namespace

std::string RenderProgress(const ProgressState& state, size_t columns) {
  const auto done = static_cast<double>(state.done);
  const double rate = state.seconds > 0 ? done / state.seconds : 0;
  std::string figures = Cat(FormatSize(state.done), "  ", FormatSize(rate), "/s");
  std::string bar;
  if (state.total.value_or(0) > 0) {
    const double total = std::max(done, static_cast<double>(*state.total));
    figures = Cat(static_cast<int>(100 * done / total), "%  ", figures);
    if (rate > 0) figures += Cat("  ", FormatTimeLeft((total - done) / rate), " left");
    const auto full = static_cast<size_t>(kBarCells * done / total);
    bar = Cat("[", std::string(full, '#'), std::string(kBarCells - full, '-'), "] ");
  }
  std::string line = Cat(state.label, " ", bar, figures);
  if (line.size() >= columns) line = Cat(state.label, " ", figures);
  return line.substr(0, columns - 1);
}

void EraseProgressBar() {
  constexpr std::string_view kErase = "\r\x1b[K";
  if (bar_on_show.exchange(false)) std::ignore = write(STDERR_FILENO, kErase.data(), kErase.size());
}

ProgressBar::ProgressBar()
    : enabled_(IsCapableTerminal(STDERR_FILENO)),
      started_(Clock::now()),
      next_draw_(started_ + kFirstDrawDelay) {}

void ProgressBar::Start(std::optional<uint64_t> total) {
  total_ = total;
  started_ = Clock::now();
}

void ProgressBar::Update(std::string_view label, uint64_t done) {
  if (!enabled_) return;
  const Clock::time_point now = Clock::now();
  if (now < next_draw_) return;
  next_draw_ = now + kDrawInterval;
  if (IsBackgroundJob()) return;
  const ProgressState state = {std::string(label), done, total_,
                               std::chrono::duration<double>(now - started_).count()};
  bar_on_show = true;
  PrintAside(Cat("\r", RenderProgress(state, TerminalColumns()), "\x1b[K"));
}

void ProgressBar::Disable() {
  enabled_ = false;
  EraseProgressBar();
}

}  // namespace mpcmatch
