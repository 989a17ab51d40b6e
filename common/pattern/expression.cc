#include "common/pattern/expression.h"

#include <algorithm>
#include <utility>

#include "common/base/utf8.h"

namespace mpcmatch {
namespace {

// A counter, a loop after it, and a way round each.
constexpr uint64_t kStatesOfRepeatedSet = 4;

}  // namespace

uint64_t SumOfSizes(uint64_t left, uint64_t right) {
  return std::min(left + right, Expression::kEndless);
}

uint64_t ProductOfSizes(uint64_t left, uint64_t right) {
  return left != 0 && right > Expression::kEndless / left ? Expression::kEndless : left * right;
}

Counts Counts::operator+(Counts other) const {
  const auto sum = [](uint64_t left, uint64_t right) {
    return static_cast<uint32_t>(std::min<uint64_t>(left + right, kUnbounded - 1));
  };
  return {sum(min, other.min), bounded() && other.bounded() ? sum(max, other.max) : kUnbounded};
}

Expression Expression::Of(Kind kind, std::vector<Expression> parts) {
  Expression node;
  node.kind_ = kind;
  node.parts_ = std::move(parts);
  for (const Expression& part : node.parts_) {
    node.states_ = SumOfSizes(node.states_, part.states_);
    node.loop_states_ = SumOfSizes(node.loop_states_, part.loop_states_);
  }
  return node;
}

Expression Expression::Set(CharacterSet set) {
  Expression node = Of(Kind::kSet, {});
  node.shortest_ = node.longest_ = node.states_ = 1;
  if (!set.code_points.empty()) {
    if (set.bytes.none()) node.shortest_ = EncodeUtf8(set.code_points.front().first).size();
    node.longest_ = EncodeUtf8(set.code_points.back().last).size();
  }
  node.set_ = std::move(set);
  return node;
}

Expression Expression::Assert(Assertion assertion) {
  Expression node = Of(Kind::kAssertion, {});
  node.assertion_ = assertion;
  node.states_ = 1;
  return node;
}

Expression Expression::Sequence(std::vector<Expression> parts) {
  if (std::ranges::count(parts, Kind::kSequence, &Expression::kind_) > 0) {
    for (Expression& part : std::exchange(parts, {})) {
      const bool nested = part.kind_ == Kind::kSequence;
      std::ranges::move(nested ? part.parts_ : std::span(&part, 1), std::back_inserter(parts));
    }
  }
  if (parts.size() == 1) return std::move(parts.front());
  Expression node = Of(Kind::kSequence, std::move(parts));
  for (const Expression& part : node.parts_) {
    node.shortest_ = SumOfSizes(node.shortest_, part.shortest_);
    node.longest_ = SumOfSizes(node.longest_, part.longest_);
  }
  return node;
}

Expression Expression::Choice(std::vector<Expression> parts) {
  if (parts.size() == 1) return std::move(parts.front());
  if (std::ranges::all_of(parts, &Expression::is_set)) {
    ByteSet bytes;
    std::vector<CodeRange> ranges;
    for (const Expression& part : parts) {
      bytes |= part.set_.bytes;
      std::ranges::copy(part.set_.code_points, std::back_inserter(ranges));
    }
    return Set({bytes, CharacterSet::OfCodePoints(std::move(ranges)).code_points});
  }
  Expression node = Of(Kind::kChoice, std::move(parts));
  node.shortest_ = kEndless;
  for (const Expression& part : node.parts_) {
    node.shortest_ = std::min(node.shortest_, part.shortest_);
    node.longest_ = std::max(node.longest_, part.longest_);
  }
  node.states_ = SumOfSizes(node.states_, node.parts_.size() - 1);
  return node;
}

Expression Expression::Repeat(Expression body, Counts counts, Greed greed) {
  // What takes no byte is not changed by a second copy.
  if (body.longest_ == 0) counts = {std::min(counts.min, 1U), std::min(counts.max, 1U)};
  if (counts.max == 0) return {};
  if (counts == Counts()) return body;
  if (body.kind_ == Kind::kRepeat && counts.exact() && body.counts_.exact() &&
      uint64_t{counts.min} * body.counts_.min <= kMaxPatternSize) {
    const uint32_t count = counts.min * body.counts_.min;
    return Repeat(std::move(body.parts_.front()), {count, count}, greed);
  }
  Expression node;
  node.kind_ = Kind::kRepeat;
  node.counts_ = counts;
  node.greed_ = greed;
  node.shortest_ = ProductOfSizes(body.shortest_, counts.min);
  node.longest_ = counts.bounded() ? ProductOfSizes(body.longest_, counts.max) : kEndless;
  const uint64_t copies = counts.bounded() ? counts.max : std::max(counts.min, 1U);
  const uint64_t forks = counts.bounded() ? counts.max - counts.min : 2;
  node.states_ = body.is_set() ? kStatesOfRepeatedSet
                               : SumOfSizes(ProductOfSizes(body.states_, copies), forks);
  node.loop_states_ = ProductOfSizes(body.loop_states_, counts.bounded() ? copies : copies - 1);
  if (!counts.bounded()) {
    // Each state of the body may get a list of all others.
    const uint64_t unfolded = ProductOfSizes(body.states_ + 1, 2 * (body.states_ + 1));
    node.loop_states_ =
        SumOfSizes(node.loop_states_, body.shortest_ == 0 ? unfolded : body.loop_states_);
  }
  node.parts_.push_back(std::move(body));
  return node;
}

Expression Expression::WithParts(std::vector<Expression> parts) const {
  if (kind_ == Kind::kSequence) return Sequence(std::move(parts));
  if (kind_ == Kind::kChoice) return Choice(std::move(parts));
  if (kind_ == Kind::kRepeat) return Repeat(std::move(parts.front()), counts_, greed_);
  return *this;
}

}  // namespace mpcmatch
