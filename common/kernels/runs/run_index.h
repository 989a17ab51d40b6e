// The runs of one block, decoded when they are asked for: a list of them would be several times
// larger than the block.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace mpcmatch {

// A folded byte, or kBreakLetter.
using RunLetter = uint16_t;
inline constexpr RunLetter kBreakLetter = 256;

// Fills `out` with the letters from `offset` on.
using LetterSource = std::function<void(size_t offset, std::span<RunLetter> out)>;

// A longest stretch of one letter within a block.
struct BlockRun {
  uint32_t begin = 0;
  uint32_t end = 0;
  RunLetter letter = 0;
};

class RunIndex {
 public:
  // Reads each of the `size` letters once, and keeps 8 bytes for each KiB of them.
  RunIndex(size_t size, LetterSource source);

  uint32_t run_count() const { return marks_.back().run; }
  uint64_t memory() const { return marks_.capacity() * sizeof(Mark); }

  // Sets `out` to `run` and some of its neighbours, and returns the number of the first. The time
  // is that of reading a KiB, however long the runs are.
  // REQUIRES: run < run_count().
  uint32_t Decode(uint32_t run, std::vector<BlockRun>& out) const;

 private:
  struct Mark {
    uint32_t run;
    uint32_t begin;
  };

  LetterSource source_;
  // The first run to begin in each chunk that has one, and then the end of the block.
  std::vector<Mark> marks_;
};

}  // namespace mpcmatch
