#include "mpcctl/output/printer.h"

#include <algorithm>
#include <numeric>

namespace mpcmatch {

absl::Status CheckBatch(const v1::MatchBatch& batch, size_t patterns) {
  const int count = batch.starts_size();
  const auto whole_or_absent = [count](int size) { return size == count || size == 0; };
  const auto names_a_section = [&batch](uint32_t index) {
    return index < static_cast<uint32_t>(batch.names_size());
  };
  if (batch.ends_size() == count && batch.name_indexes_size() == count &&
      (batch.sections().empty() || batch.sections_size() == batch.names_size()) &&
      whole_or_absent(batch.context_size()) && whole_or_absent(batch.lines_size()) &&
      whole_or_absent(batch.minus_size()) && whole_or_absent(batch.text_sizes_size()) &&
      whole_or_absent(batch.patterns_size()) && whole_or_absent(batch.distances_size()) &&
      std::ranges::all_of(batch.patterns(), [=](uint32_t index) { return index < patterns; }) &&
      std::all_of(batch.name_indexes().begin(), batch.name_indexes().end(), names_a_section) &&
      std::accumulate(batch.text_sizes().begin(), batch.text_sizes().end(), uint64_t{0}) <=
          batch.texts().size()) {
    return absl::OkStatus();
  }
  return MalformedBatch();
}

absl::Status MalformedBatch() {
  return absl::DataLossError(
      "the coordinator sent a malformed batch of matches; compare its version with this one");
}

}  // namespace mpcmatch
