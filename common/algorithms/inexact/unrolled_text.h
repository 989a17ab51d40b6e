#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/algorithms/inexact/surroundings.h"

namespace mpcmatch {

// Which matches a search is for.
enum class Topology {
  kLinear,
  kCircular,
  kOnlyAcrossOrigins,  // Those of kCircular that kLinear lacks. It suits no edits.
};

// A copy of the text around some starts of a block, in which every match lies in a row. For linear
// records that is the text as it is. A circular record gets its tail before it and its head after
// it, so `TTCCGAA` becomes `A TTCCGAA TTCCGA` for a pattern of six.
//
// *Offsets* count in the copy, and *positions* in the whole text.
class UnrolledText {
 public:
  // `surroundings` must outlive this. A record below `shortest_match` may be left out.
  UnrolledText(const Surroundings& surroundings, Topology topology, size_t shortest_match)
      : surroundings_(surroundings), topology_(topology), shortest_match_(shortest_match) {}

  // Replaces the copy with one for `starts`, which are positions in the block.
  void Load(Extent starts);

  Extent starts() const { return starts_; }
  // Has kInexactPadding.
  std::string_view text() const {
    return std::string_view(padded_).substr(kInexactPadding, padded_.size() - 2 * kInexactPadding);
  }

  // From the offset of the first start at or after `position` to that of the last. The context of
  // records lies among them.
  Extent OffsetsFrom(uint64_t position) const;
  // The position of the first start at or after `offset`, or else the end of starts().
  uint64_t PositionFrom(size_t offset) const;

  struct Start {
    uint64_t position;
    StartInRecord in_record;
  };
  // Nothing if the offset is only context.
  std::optional<Start> StartAt(size_t offset) const;

 private:
  // Neighbouring starts and their context. If records are circular, they are in one.
  struct Stretch {
    Extent starts;  // As offsets, and so is this:
    Extent context;
    uint64_t position;  // Of the first start.
    size_t record_size;
  };

  void AddCircularRecord(Extent record);
  // The first whose starts do not all lie before `offset`.
  std::vector<Stretch>::const_iterator StretchFrom(size_t offset) const;
  size_t size() const { return padded_.size() - kInexactPadding; }

  const Surroundings& surroundings_;
  const Topology topology_;
  const size_t shortest_match_;
  Extent starts_;
  Extent record_;  // The last circular one that was looked up, which takes a pass over a line.
  std::string padded_;
  std::vector<Stretch> stretches_;
};

}  // namespace mpcmatch
