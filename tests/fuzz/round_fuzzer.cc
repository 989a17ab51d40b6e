// Damages the messages of a running search, which must then fail or finish, but never crash, hang
// or allocate without bound. The same bytes also go to the decoder of frames.

#include <cstdint>
#include <cstdlib>

#include <fuzzer/FuzzedDataProvider.h>

#include "common/algorithms/planner.h"
#include "common/mpc/frames.h"
#include "tests/support/reference.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {
namespace {

struct FuzzedSearch {
  Algorithm algorithm;
  const char* pattern;
  Tolerance tolerance;
};

constexpr FuzzedSearch kFuzzedSearches[] = {
    {Algorithm::kCover, "a?b"},
    {Algorithm::kCover, "a+?b+"},
    {Algorithm::kFingerprint, "abaabab"},
    {Algorithm::kFft, "a?[ac]ab?b"},
    {Algorithm::kRuns, "ba+baab+"},
    {Algorithm::kStarDp, "a+*b?"},
    {Algorithm::kStarGraph, "aab*ba*bbb"},
    {Algorithm::kStarRelay, "abaabab*a+b*b?"},
    {Algorithm::kDictionary, "abaabab"},
    {Algorithm::kDictionary, "abaabab*a+b*b+"},
    {Algorithm::kInexactScan, "abaabab", {.most = 2, .measure = Measure::kEdits, .circular = true}},
    {Algorithm::kInexactSeeds, "abaabab", {.most = 2, .measure = Measure::kEdits}},
    {Algorithm::kInexactFft,
     "aba?bab",
     {.most = 2, .exact_prefix = 1, .measure = Measure::kMismatches, .circular = true}},
    {Algorithm::kAuto, "b[ab]+a?{2,5}b"},
    {Algorithm::kAuto, "b?{3,3000}bb"},
    {Algorithm::kAuto, "abaababaa"},
    {Algorithm::kAuto, "ab?ababaa"},
    {Algorithm::kAuto, "ba+baabab+"},
};

void DamageSearch(FuzzedDataProvider& input) {
  const FuzzedSearch search = input.PickValueInArray(kFuzzedSearches);
  const PatternSet patterns = MustParseAll({search.pattern}, {.tolerance = search.tolerance});
  const Text text = Lines("abaababaaaaaaaaaaabaabbbb\nbaabaababaabbbab");
  Simulation simulation{.block_size = input.ConsumeIntegralInRange<uint64_t>(4, 12),
                        .workers = 11,
                        .memory_limit = 64 * kMiB,
                        .check_count = false};
  const Plan plan = MakePlan(patterns, {{42, simulation.block_size}}, search.algorithm).value();

  auto spared = input.ConsumeIntegralInRange<int>(0, 1000);
  simulation.tamper = [&](uint32_t /*round*/, Message& message) {
    if (input.remaining_bytes() == 0 || spared-- > 0) return;
    spared = input.ConsumeIntegral<uint8_t>();
    const auto at = input.ConsumeIntegralInRange<size_t>(0, message.payload.size());
    const std::string bytes = input.ConsumeRandomLengthString(16);
    message.payload.replace(
        at, input.ConsumeBool() ? input.ConsumeIntegral<uint8_t>() : bytes.size(), bytes);
  };
  RunPlan(patterns, text, plan, simulation).IgnoreError();
}

void DecodeFrames(std::string_view bytes) {
  MemoryBudget memory(kMiB);
  FrameDecoder decoder(memory);
  for (size_t at = 0; at < bytes.size() && decoder.Feed(bytes.substr(at, 7)).ok();) at += 7;
}

}  // namespace
}  // namespace mpcmatch::test

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  FuzzedDataProvider input(data, size);
  mpcmatch::test::DamageSearch(input);
  mpcmatch::test::DecodeFrames({reinterpret_cast<const char*>(data), size});
  return 0;
}
