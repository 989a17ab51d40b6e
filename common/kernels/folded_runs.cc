#include "common/kernels/folded_runs.h"

#include <cstring>

namespace mpcmatch {
namespace {

// A long run is crossed in strides: bytes that equal those just passed belong to it as well.
constexpr size_t kRunStride = 64;

bool SameStride(const char* a, const char* b) { return std::memcmp(a, b, kRunStride) == 0; }

// The start of the last run of `text`, which is not empty.
size_t StartOfLastRun(const Alphabet& alphabet, std::string_view text) {
  const uint8_t letter = alphabet.Fold(text.back());
  size_t start = text.size() - 1;
  while (start > 0 && alphabet.Fold(text[start - 1]) == letter) {
    if ((text.size() - --start) % kRunStride != 0) continue;
    while (start >= kRunStride && SameStride(&text[start - kRunStride], &text[start])) {
      start -= kRunStride;
    }
  }
  return start;
}

}  // namespace

size_t FoldedRunEnd(const Alphabet& alphabet, std::string_view text, size_t position) {
  const uint8_t letter = alphabet.Fold(text[position]);
  size_t end = position + 1;
  while (end < text.size() && alphabet.Fold(text[end]) == letter) {
    if ((++end - position) % kRunStride != 0) continue;
    while (end + kRunStride <= text.size() && SameStride(&text[end - kRunStride], &text[end])) {
      end += kRunStride;
    }
  }
  return end;
}

size_t StartOfLastRuns(const Alphabet& alphabet, std::string_view text, size_t count) {
  for (; count > 0 && !text.empty(); --count) text = text.substr(0, StartOfLastRun(alphabet, text));
  return text.size();
}

size_t MaxRunsInMatch(std::span<const Element> elements) {
  size_t runs = 1;
  for (size_t i = 1; i < elements.size(); ++i) {
    if (!elements[i].is_literal() || elements[i].symbol() != elements[i - 1].symbol()) ++runs;
  }
  return runs;
}

FoldedRuns FoldedRuns::Of(const Alphabet& alphabet, std::string_view text, uint64_t position,
                          size_t count) {
  FoldedRuns runs{.bounds = {position}};
  for (size_t at = 0; at < text.size() && runs.size() < count;) {
    runs.letters.push_back(static_cast<char>(alphabet.Fold(text[at])));
    at = FoldedRunEnd(alphabet, text, at);
    runs.bounds.push_back(position + at);
  }
  return runs;
}

}  // namespace mpcmatch
