// The vector filter, which all searches spend most of their time in.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "common/kernels/scan/probes.h"

namespace mpcmatch {

// Start `base + i` for each bit i.
struct StartBits {
  size_t base;
  uint64_t bits;
};

struct Prefiltered {
  std::span<StartBits> candidates;
  size_t passed_lead;  // Roughly, the vectors in which some start passed the lead probes.
};

// With this much room, Prefilter returns as soon as it has a candidate.
inline constexpr size_t kMinPrefilterRoom = 4;
// With this much, the cost of a call no longer shows.
inline constexpr size_t kFullPrefilterRoom = 64;

// Writes the starts in [from, limit) that pass all probes to the front of `room`, in order, and
// gives that part of it. Stops early if the room runs short. Moves `from` past what it tested.
// REQUIRES: limit + set.reach <= text.size(), and room.size() >= kMinPrefilterRoom.
Prefiltered Prefilter(const ProbeSet& set, std::string_view text, size_t& from, size_t limit,
                      std::span<StartBits> room);

}  // namespace mpcmatch
