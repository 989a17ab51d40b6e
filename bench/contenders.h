// What the kernel benchmark times. All of it runs on the calling thread.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/status.h"
#include "common/kernels/span.h"
#include "common/pattern/pattern_set.h"

struct hs_database;
struct hs_scratch;

namespace mpcmatch::bench {

// Loads every whole cache line of `text`, and says whether any bit was set.
bool PlainRead(std::string_view text);

// Lists the matches as a worker does: compiles the pattern, runs the rounds over blocks of the
// default size, and drains the cursors. Returns their number.
absl::StatusOr<uint64_t> ListMatches(const Pattern& pattern, std::string_view text, bool lines);

// Likewise for one pattern of any kind, but only the matches that do not overlap.
absl::StatusOr<std::vector<Span>> ListWithoutOverlaps(const PatternSet& pattern,
                                                      std::string_view text, bool lines);

// Convolves `text` with `pattern_size` values by FFTW alone, in windows of four times that size.
void BareConvolution(std::string_view text, size_t pattern_size);

// A pattern as a Hyperscan database.
class Hyperscan {
 public:
  // Hyperscan reports each end once. `reversed`, on a reversed text, that counts the starts.
  static absl::StatusOr<Hyperscan> Compile(const Pattern& pattern, bool lines, bool reversed);
  static absl::StatusOr<Hyperscan> Compile(const std::string& regex);

  absl::StatusOr<uint64_t> CountEnds(std::string_view text) const;

 private:
  std::shared_ptr<hs_database> database_;
  std::shared_ptr<hs_scratch> scratch_;
};

}  // namespace mpcmatch::bench
