#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include <absl/status/statusor.h>
#include <absl/strings/str_cat.h>

namespace mpcmatch {

inline constexpr uint64_t kKiB = 1024;
inline constexpr uint64_t kMiB = 1024 * kKiB;
inline constexpr uint64_t kGiB = 1024 * kMiB;

namespace internal {
inline absl::string_view ForAbseil(std::string_view text) { return {text.data(), text.size()}; }
template <typename T>
const T& ForAbseil(const T& value) {
  return value;
}
}  // namespace internal

// absl::StrCat that also takes std::string_view, which Debian's Abseil does not.
template <typename... Parts>
std::string Cat(const Parts&... parts) {
  return absl::StrCat(internal::ForAbseil(parts)...);
}

// Puts untrusted bytes in double quotes for an error message: one line, and cut if it is long.
std::string Quote(std::string_view bytes);

// Reads "1", "64KiB", "16M" or "2GB". K, M, G and T are powers of 1024 unless a bare B follows.
absl::StatusOr<uint64_t> ParseSize(std::string_view text);

// Writes "512 B", "64 KiB" or "1.5 GiB".
std::string FormatSize(uint64_t bytes);

// The release that this program belongs to, as the top CMakeLists.txt names it.
std::string_view Version();

}  // namespace mpcmatch
