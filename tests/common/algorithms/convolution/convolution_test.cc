#include "common/algorithms/convolution/convolution.h"

#include <cmath>
#include <vector>

#include <gtest/gtest.h>

#include "common/kernels/fourier/channels.h"
#include "tests/common/algorithms/convolution/vectors.h"
#include "tests/support/random.h"
#include "tests/support/simulation.h"

namespace mpcmatch::test {
namespace {

Task<> ConvolveShare(Machine& machine, ConvolutionBatch batch, Vector& result) {
  result = co_await Convolve(machine, std::move(batch));
}

// Each machine's part of a batch, and the points that it should get.
struct BatchCase {
  BatchCase(Random& random, size_t machines, const std::vector<ConvolutionBatch::Shape>& shapes)
      : batches(machines, {.shapes = shapes}), expected(machines), results(machines) {
    uint64_t convolution = 0;
    for (const auto& [size, count] : shapes) {
      for (uint64_t i = 0; i < count; ++i) Fill(random, convolution++, size);
    }
  }

  void Fill(Random& random, uint64_t convolution, uint64_t size) {
    const auto anyone = [&] { return random.Between(0, batches.size() - 1); };
    std::vector<ConvolutionBatch::Term> left;
    std::vector<ConvolutionBatch::Term> right;
    for (int i = 0; i < 12; ++i) {
      left.push_back({convolution, random.Between(0, size - 1), RandomPoint(random)});
      right.push_back({convolution, random.Between(0, size - 1), RandomPoint(random)});
      batches[anyone()].left.push_back(left.back());
      batches[anyone()].right.push_back(right.back());
    }
    Vector truth(size);
    for (const auto& one : left) {
      for (const auto& other : right) {
        truth[(one.index + other.index) % size] += one.value * other.value;
      }
    }
    for (const uint64_t begin : {uint64_t{0}, random.Between(0, size)}) {
      const uint64_t end = begin == 0 ? size : random.Between(begin, size);
      const size_t asker = anyone();
      batches[asker].wanted.push_back({convolution, begin, end - begin});
      expected[asker].insert(expected[asker].end(), truth.begin() + begin, truth.begin() + end);
    }
  }

  absl::StatusOr<Counters> Run(const Simulation& simulation = {}) {
    return RunMachines(batches.size(), simulation, [&](Machine& machine) {
      return ConvolveShare(machine, batches[machine.index()], results[machine.index()]);
    });
  }

  std::vector<ConvolutionBatch> batches;
  std::vector<Vector> expected;
  std::vector<Vector> results;
};

TEST(Convolve, DoesManySizesInTheSameFourRounds) {
  Random random;
  for (int trial = 0; trial < 100; ++trial) {
    std::vector<ConvolutionBatch::Shape> shapes(random.Between(0, 4));
    for (auto& shape : shapes) shape = {uint64_t{1} << random.Between(0, 13), random.Between(0, 3)};
    BatchCase test(random, random.Between(1, trial % 2 == 0 ? 4 : 40), shapes);
    const auto counters = test.Run();
    ASSERT_TRUE(counters.ok()) << counters.status();
    EXPECT_EQ(counters->rounds.size(), 4);
    for (size_t i = 0; i < test.results.size(); ++i) {
      ASSERT_LT(LargestDifference(test.results[i], test.expected[i]), 1e-10) << trial;
    }
  }
}

TEST(Convolve, SpreadsLargeAndSmallAlike) {
  Random random;
  BatchCase test(random, 32, {{16, 1024}, {1 << 14, 1}, {256, 128}});
  const auto counters = test.Run();
  ASSERT_TRUE(counters.ok()) << counters.status();
  const uint64_t even_share = 4 * (1 << 14) / 32 * sizeof(Complex);
  EXPECT_EQ(counters->rounds[1].max_received_bytes, 2 * even_share);
  EXPECT_EQ(counters->rounds[2].max_received_bytes, even_share);
}

// Equal points add their errors up, and the truth is known to the last bit.
TEST(Convolve, StaysWithinItsErrorBound) {
  constexpr uint64_t kSize = 1 << 16;
  Random random;
  BatchCase test(random, 5, {{kSize, 0}});
  for (ConvolutionBatch& batch : test.batches) batch.shapes = {{kSize, 1}};
  for (uint64_t i = 0; i < kSize; ++i) test.batches[i % 5].left.push_back({0, i, {0.6, 0.8}});
  for (uint64_t i = 0; i < kSize; i += 3) test.batches[0].right.push_back({0, i, 1});
  test.batches[0].wanted = {{0, 0, kSize}};
  ASSERT_TRUE(test.Run().ok());
  const double ones = test.batches[0].right.size();
  EXPECT_LT(LargestDifference(test.results[0], Vector(kSize, Complex(0.6, 0.8) * ones)),
            ConvolutionError(kSize, std::sqrt(kSize), std::sqrt(ones)));
}

TEST(Convolve, RefusesWhatLiesOutsideAConvolution) {
  Random random;
  const BatchCase valid(random, 3, {{8, 2}});
  std::vector<BatchCase> tests(3, valid);
  tests[0].batches[1].left.push_back({2, 0, 1});
  tests[1].batches[1].right.push_back({1, 8, 1});
  tests[2].batches[1].wanted.push_back({1, 4, ~uint64_t{0}});
  for (BatchCase& test : tests) EXPECT_FALSE(test.Run().ok());
}

TEST(Convolve, FailsOnAShortenedMessageAndSurvivesAnyOtherDamage) {
  Random random;
  BatchCase test(random, 4, {{64, 1}, {4, 3}});
  for (uint32_t trial = 0; trial < 200; ++trial) {
    const bool shorten = trial < 4;
    Simulation simulation;
    simulation.tamper = [&](uint32_t round, Message& message) {
      if (round != trial % 4) return;
      if (shorten) return message.payload.pop_back();
      message.payload[random.Between(0, message.payload.size() - 1)] ^= 1 << random.Between(0, 7);
    };
    const bool finished = test.Run(simulation).ok();
    EXPECT_FALSE(shorten && finished) << trial;
  }
}

TEST(ConvolutionError, LeavesAChannelRoomForRoundingAtTheLargestWindow) {
  const Alphabet alphabet;
  const double margin = kMaxPatternSize - Channel(alphabet).Threshold(kMaxPatternSize);
  EXPECT_LT(
      ConvolutionError(kMaxExactWindow, std::sqrt(kMaxExactWindow), std::sqrt(kMaxPatternSize)),
      margin / 2);
}

}  // namespace
}  // namespace mpcmatch::test
