#include "common/base/strings.h"

#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include <absl/strings/ascii.h>

namespace mpcmatch {

std::string Quote(std::string_view bytes) {
  constexpr size_t kShown = 130;  // Room for the longest dataset name.
  std::string quoted = "\"";
  for (const char byte : bytes.substr(0, kShown)) {
    if (absl::ascii_isprint(byte)) {
      quoted += byte;
    } else {
      absl::StrAppend(&quoted, "\\x", absl::Hex(static_cast<uint8_t>(byte), absl::kZeroPad2));
    }
  }
  return quoted + (bytes.size() > kShown ? "...\"" : "\"");
}

absl::StatusOr<uint64_t> ParseSize(std::string_view text) {
  const auto invalid = [&] {
    return absl::InvalidArgumentError(
        Cat(Quote(text), " is not a size; write a whole number, as in 4096, 64KiB or 2GiB"));
  };
  uint64_t size = 0;
  const auto [rest, error] = std::from_chars(text.begin(), text.end(), size);
  if (error != std::errc()) return invalid();
  const std::string unit =
      absl::AsciiStrToLower(absl::StripAsciiWhitespace(absl::string_view(rest, text.end() - rest)));
  if (unit.empty() || unit == "b") return size;

  const size_t power = std::string_view("kmgt").find(unit.front());
  const std::string suffix = unit.substr(1);
  if (power == std::string_view::npos || (!suffix.empty() && suffix != "ib" && suffix != "b")) {
    return invalid();
  }
  const uint64_t base = suffix == "b" ? 1000 : 1024;
  for (size_t i = 0; i <= power; ++i) {
    if (size > std::numeric_limits<uint64_t>::max() / base) return invalid();
    size *= base;
  }
  return size;
}

std::string FormatSize(uint64_t bytes) {
  constexpr std::array kUnits = {"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
  auto value = static_cast<double>(bytes);
  size_t unit = 0;
  for (; value >= 1024; ++unit) value /= 1024;
  return Cat(std::round(value * 10) / 10, " ", kUnits.at(unit));
}

std::string_view Version() { return MPC_VERSION; }

}  // namespace mpcmatch
