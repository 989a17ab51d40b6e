#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace mpcmatch {

// In the order of the public API's enum.
enum class Algorithm { kAuto, kCover, kFingerprint, kFft, kRuns, kStarDp, kStarGraph, kStarRelay };

inline constexpr std::array<std::string_view, 8> kAlgorithmNames = {
    "auto", "cover", "fingerprint", "fft", "runs", "star-dp", "star-graph", "star-relay"};

inline std::string_view NameOf(Algorithm algorithm) {
  return kAlgorithmNames.at(static_cast<size_t>(algorithm));
}

// How one pattern will be searched for.
struct Plan {
  Algorithm algorithm = Algorithm::kCover;  // Never kAuto.
  // Every machine is given the whole pattern, rather than one block of it.
  bool whole_pattern = true;
  // The algorithm may try something cheaper first, and skip its rounds if that settles the
  // answer. Never set when the user forced the algorithm.
  bool shortcuts = false;
  std::string reason;
};

}  // namespace mpcmatch
