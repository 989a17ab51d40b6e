// Random length reduction (Cole and Hariharan, "Verifying candidate matches in sparse and wildcard
// matching"): whether start + P lies within T, for sparse sets P and T, by convolutions whose size
// follows |T| rather than the length of the text.
//
// A trial hashes positions into a ring of buckets so that the bucket of start + p is that of start
// plus that of p, or the one after. Each t in T marks its bucket and the one before. A cyclic
// correlation then counts, for every bucket of a start at once, the buckets of P that land on a
// mark. At a match all do. Any other start has a start + p outside T, which lands on a mark
// with probability at most 4 |T| / size.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

namespace mpcmatch {

// One way to put positions below 2^32 into a ring of buckets.
class Trial {
 public:
  // Gives each position below `size` a bucket of its own, and so makes no error.
  // REQUIRES: `size` is a power of two from 2 to 2^32.
  static Trial Dense(uint64_t size) { return {size, uint64_t{1} << ShiftFor(size), false}; }
  // REQUIRES: the same, and `multiplier` is uniformly random.
  static Trial Hashed(uint64_t size, uint64_t multiplier) { return {size, multiplier, true}; }

  uint64_t size() const { return uint64_t{1} << (64 - shift_); }
  uint32_t Bucket(uint64_t position) const { return position * multiplier_ >> shift_; }
  // Where a position of the pattern goes, so that a convolution gives the correlation.
  uint32_t MirroredBucket(uint64_t position) const { return -Bucket(position) & (size() - 1); }

  // The buckets that a position of the text marks; they are the same in a dense trial.
  std::array<uint32_t, 2> Marks(uint64_t position) const {
    const uint32_t bucket = Bucket(position);
    return {bucket, carries_ ? static_cast<uint32_t>((bucket - 1) & (size() - 1)) : bucket};
  }

 private:
  Trial(uint64_t size, uint64_t multiplier, bool carries)
      : multiplier_(multiplier), shift_(ShiftFor(size)), carries_(carries) {}

  static int ShiftFor(uint64_t size) { return 64 - std::countr_zero(size); }

  uint64_t multiplier_;
  int shift_;
  bool carries_;
};

// The convolutions that settle one pair of sets.
struct Reduction {
  uint64_t points() const { return size * trials; }

  uint64_t size = 0;
  uint32_t trials = 1;
  bool hashed = false;
};

// Draws the trials of one job. Machines that have the same seed draw the same.
class LengthReducer {
 public:
  // Of as many as `starts` that are no match, all are struck out but for a chance below 2^-40.
  LengthReducer(const std::array<uint64_t, 4>& seed, double starts);

  // The one with the fewest points, for a T of `members` positions below `span`: at most `span`
  // points, and O(members * log starts).
  // REQUIRES: `span` is a power of two from 2 to 2^32.
  Reduction Choose(uint64_t members, uint64_t span) const;

  // REQUIRES: `reduction` is from Choose, and index < reduction.trials.
  Trial TrialOf(const Reduction& reduction, uint32_t index) const;

 private:
  // One for each bit of certainty, of which a trial gives at least one.
  std::vector<uint64_t> multipliers_;
};

}  // namespace mpcmatch
