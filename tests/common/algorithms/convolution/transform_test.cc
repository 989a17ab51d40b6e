#include "common/algorithms/convolution/transform.h"

#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include "tests/common/algorithms/convolution/vectors.h"
#include "tests/support/random.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {
namespace {

using Collective = Task<Vector> (*)(Machine&, uint64_t, Vector);

Vector DirectDft(const Vector& in) {
  Vector roots;
  for (size_t k = 0; k < in.size(); ++k)
    roots.push_back(std::polar(1.0, -2 * M_PI * k / in.size()));
  Vector out(in.size());
  for (size_t k = 0; k < in.size(); ++k) {
    for (size_t j = 0; j < in.size(); ++j) out[k] += in[j] * roots[j * k % in.size()];
  }
  return out;
}

Task<> TransformShare(Machine& machine, Collective collective, Vector& whole) {
  const Layout layout = {whole.size(), (whole.size() + machine.count() - 1) / machine.count()};
  const auto first = whole.begin() + layout.Begin(machine.index());
  Vector share(first, whole.begin() + layout.End(machine.index()));
  share = co_await collective(machine, whole.size(), std::move(share));
  std::ranges::copy(share, first);
}

Counters TransformInPlace(Collective collective, size_t machines, Vector& whole) {
  const auto counters = RunMachines(
      machines, {}, [&](Machine& machine) { return TransformShare(machine, collective, whole); });
  EXPECT_TRUE(counters.ok()) << counters.status();
  return counters.value_or(Counters());
}

// The paper's twiddle factors first go wrong for 16 points on 4 machines.
TEST(Transform, EqualsTheDirectTransformAndIsUndoneInFourRoundsEach) {
  Random random;
  for (const size_t size : {1, 2, 4, 16, 32, 128, 512}) {
    Vector input(size);
    for (Complex& point : input) point = RandomPoint(random);
    const Vector expected = DirectDft(input);
    for (const size_t machines : {1, 2, 3, 4, 7, 16, 50}) {
      SCOPED_TRACE(Cat(size, " points on ", machines, " machines"));
      Vector points = input;
      EXPECT_EQ(TransformInPlace(Transform, machines, points).rounds.size(), 4);
      EXPECT_LT(LargestDifference(points, expected), 1e-9);
      EXPECT_EQ(TransformInPlace(InverseTransform, machines, points).rounds.size(), 4);
      EXPECT_LT(LargestDifference(points, input), 1e-12);
    }
  }
}

TEST(Transform, GivesNoMachineMoreThanItsShare) {
  constexpr size_t kSize = 1 << 16;
  Vector points(kSize);
  points[1] = 1;
  const Counters counters = TransformInPlace(Transform, 64, points);
  EXPECT_EQ(counters.max_received_bytes(), kSize / 64 * sizeof(Complex));
  for (size_t k = 0; k < kSize; k += 97) {
    EXPECT_LT(std::abs(points[k] - std::polar(1.0, -2 * M_PI * k / kSize)), 1e-14) << k;
  }
}

}  // namespace
}  // namespace mpcmatch::test
