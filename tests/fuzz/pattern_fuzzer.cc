// Parses any bytes as a pattern, and checks that what is accepted survives the trip to a worker.
// The first two bytes choose the options.

#include <cstdint>
#include <cstdlib>

#include "common/algorithms/planner.h"
#include "common/pattern/parser.h"
#include "tests/support/simulation.h"

namespace mpcmatch {
namespace {

// A count of five digits or more is only checked, since writing it out takes a while.
bool HasLargeCount(std::string_view source) {
  size_t digits = 0;
  return std::ranges::any_of(source, [&digits](char byte) {
    digits = byte >= '0' && byte <= '9' ? digits + 1 : 0;
    return digits > 4;
  });
}

bool ReachesAWorker(const PatternSet& patterns) {
  const Layout layout{kGiB, kGiB};
  const Plan plan = MakePlan(patterns, {layout}, Algorithm::kAuto).value();
  std::string stream;
  Query query;
  return test::SendQuery(plan, patterns, layout, stream, query).ok() &&
         query.front().outline.alphabet.sets() == patterns.alphabet.sets();
}

}  // namespace
}  // namespace mpcmatch

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size < 2) return 0;
  const std::string_view source(reinterpret_cast<const char*>(data) + 2, size - 2);
  const mpcmatch::PatternOptions options{
      .syntax = static_cast<mpcmatch::Syntax>(data[0] % 5),
      .iupac = (data[1] & 64) != 0,
      .ignore_case = (data[1] & 128) != 0,
      .strands = static_cast<mpcmatch::Strands>(data[1] % 3),
      .content = static_cast<mpcmatch::Content>(data[1] / 3 % 3),
      .tolerance = {
          .most = data[0] / 128U,
          .measure = data[0] < 128 ? mpcmatch::Measure::kNone : mpcmatch::Measure::kEdits}};
  if (!mpcmatch::CheckOptions(options).ok()) return 0;
  if (mpcmatch::CheckPatterns({&source, 1}, options) || mpcmatch::HasLargeCount(source)) return 0;
  if (!mpcmatch::ReachesAWorker(mpcmatch::ParsePatterns({&source, 1}, options).value()))
    std::abort();
  return 0;
}
