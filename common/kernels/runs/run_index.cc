#include "common/kernels/runs/run_index.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace mpcmatch {
namespace {

// Keeps the marks under 1% of the block, and a look-up of one run at a few microseconds.
constexpr size_t kRunChunk = 1024;

}  // namespace

RunIndex::RunIndex(size_t size, LetterSource source) : source_(std::move(source)) {
  // The letter before the chunk, and then the chunk. No letter equals the first of these.
  std::array<RunLetter, kRunChunk + 1> letters;
  letters.front() = kBreakLetter + 1;
  uint32_t runs = 0;
  for (size_t offset = 0; offset < size; offset += kRunChunk) {
    const size_t count = std::min(kRunChunk, size - offset);
    source_(offset, std::span(letters).subspan(1, count));
    // The compiler turns a loop of fixed length into vector code.
    std::fill(letters.begin() + count + 1, letters.end(), letters[count]);
    uint16_t changes = 0;
    for (size_t i = 0; i < kRunChunk; ++i) changes += letters[i] != letters[i + 1] ? 1 : 0;
    if (changes > 0) {
      size_t first = 0;
      while (letters[first] == letters[first + 1]) ++first;
      marks_.push_back({runs, static_cast<uint32_t>(offset + first)});
    }
    runs += changes;
    letters.front() = letters.back();
  }
  marks_.push_back({runs, static_cast<uint32_t>(size)});
}

uint32_t RunIndex::Decode(uint32_t run, std::vector<BlockRun>& out) const {
  const auto next = std::ranges::upper_bound(marks_, run, {}, &Mark::run);
  const Mark mark = *std::prev(next);
  const size_t count =
      std::min<size_t>(kRunChunk - mark.begin % kRunChunk, next->begin - mark.begin);
  std::array<RunLetter, kRunChunk> letters;
  source_(mark.begin, std::span(letters).first(count));

  // Without a branch, which a text such as DNA would mispredict at every fourth letter.
  std::array<uint16_t, kRunChunk> begins;
  begins.front() = 0;
  size_t runs = 1;
  for (size_t i = 1; i < count; ++i) {
    begins[runs] = i;
    runs += letters[i] != letters[i - 1] ? 1 : 0;
  }
  // Callers count on the runs that were indexed, even of a block that has turned to zeros since.
  if (const size_t indexed = next->run - mark.run; runs != indexed) {
    runs = indexed;
    std::iota(begins.begin(), begins.begin() + runs, 0);
  }

  out.resize(runs);
  uint32_t end = next->begin;
  for (size_t i = runs; i-- > 0;) {
    out[i] = {mark.begin + begins[i], end, letters[begins[i]]};
    end = out[i].begin;
  }
  return mark.run;
}

}  // namespace mpcmatch
