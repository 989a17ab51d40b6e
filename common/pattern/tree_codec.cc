#include "common/pattern/tree_codec.h"

#include <utility>
#include <vector>

#include "common/base/utf8.h"

namespace mpcmatch {
namespace {

// A group adds a repeat, a choice and a sequence, and the rewrites of a whole pattern a few more.
constexpr int kMaxTreeDepth = 3 * kMaxNesting + 16;

// The first byte of a node. Numbers follow it, seven bits to a byte, and then its parts.
enum NodeTag : uint8_t {
  kByteTag,       // The byte.
  kSetTag,        // Its ranges of bytes, and then those of code points, each after their number.
  kAssertionTag,  // The table.
  kSequenceTag,   // The number of parts.
  kChoiceTag,     // Likewise.
  kGreedyTag,     // The two counts.
  kLazyTag,       // Likewise.
};

enum TreeFlag : uint8_t { kReadsUtf8Flag = 1, kEndsEarliestFlag = 2 };

void PutNumber(uint32_t number, std::string& out) {
  for (; number >= 0x80; number >>= 7) out += static_cast<char>(number | 0x80);
  out += static_cast<char>(number);
}

void PutNumbers(std::initializer_list<uint32_t> numbers, std::string& out) {
  for (const uint32_t number : numbers) PutNumber(number, out);
}

void PutRanges(const std::vector<CodeRange>& ranges, std::string& out) {
  PutNumber(ranges.size(), out);
  for (const auto [first, last] : ranges) PutNumbers({first, last}, out);
}

void PutSet(const CharacterSet& set, std::string& out) {
  if (set.code_points.empty() && set.bytes.count() == 1) {
    return ForEachByte(set.bytes, [&](uint8_t byte) { PutNumbers({kByteTag, byte}, out); });
  }
  std::vector<CodeRange> bytes;
  ForEachByte(set.bytes, [&](uint8_t byte) {
    if (bytes.empty() || bytes.back().last + 1 != byte) bytes.push_back({byte, byte});
    bytes.back().last = byte;
  });
  PutNumber(kSetTag, out);
  PutRanges(bytes, out);
  PutRanges(set.code_points, out);
}

void PutNode(const Expression& node, std::string& out) {
  const auto parts = static_cast<uint32_t>(node.parts().size());
  switch (node.kind()) {
    case Expression::Kind::kSet:
      return PutSet(node.set(), out);
    case Expression::Kind::kAssertion:
      return PutNumbers({kAssertionTag, node.assertion().table}, out);
    case Expression::Kind::kSequence:
      PutNumbers({kSequenceTag, parts}, out);
      break;
    case Expression::Kind::kChoice:
      PutNumbers({kChoiceTag, parts}, out);
      break;
    case Expression::Kind::kRepeat:
      PutNumber(node.greed() == Greed::kLazy ? kLazyTag : kGreedyTag, out);
      PutNumbers({node.counts().min, node.counts().max}, out);
  }
  for (const Expression& part : node.parts()) PutNode(part, out);
}

// After a fault it reads only zeros, which end every loop.
class TreeDecoder {
 public:
  explicit TreeDecoder(std::string_view& bytes) : bytes_(bytes) {}

  bool ok() const { return ok_; }

  uint32_t Number(uint32_t most) {
    uint64_t number = 0;
    for (int shift = 0; Check(shift < 32 && !bytes_.empty()); shift += 7) {
      const uint8_t byte = bytes_.front();
      bytes_.remove_prefix(1);
      number |= uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return Check(number <= most) ? number : 0;
    }
    return 0;
  }

  Expression Node(int depth) {
    Check(depth <= kMaxTreeDepth && ++nodes_ <= 4 * kMaxStates);
    const uint32_t tag = Number(kLazyTag);
    if (tag == kByteTag) return Expression::Bytes(ByteSet().set(Number(0xFF)));
    if (tag == kSetTag) return Expression::Set(Set());
    if (tag == kAssertionTag) return Expression::Assert({Number(Assertion().table)});
    if (tag == kSequenceTag) return Expression::Sequence(Parts(depth));
    if (tag == kChoiceTag) return Expression::Choice(Parts(depth));
    const uint32_t min = Number(Counts::kUnbounded - 1);
    const uint32_t max = Number(Counts::kUnbounded);
    if (!Check(min <= max)) return {};
    return Expression::Repeat(Node(depth + 1), {min, max},
                              tag == kLazyTag ? Greed::kLazy : Greed::kGreedy);
  }

 private:
  bool Check(bool condition) { return ok_ = ok_ && condition; }

  std::vector<CodeRange> Ranges(uint32_t most) {
    std::vector<CodeRange> ranges;
    for (uint32_t left = Number(most); left > 0 && ok_; --left) {
      const CodeRange range = {Number(most), Number(most)};
      if (Check(range.first <= range.last)) ranges.push_back(range);
    }
    return ranges;
  }

  CharacterSet Set() {
    ByteSet bytes;
    for (const auto [first, last] : Ranges(0xFF)) bytes |= ByteRange(first, last);
    return {bytes, CharacterSet::OfCodePoints(Ranges(kLastCodePoint)).code_points};
  }

  std::vector<Expression> Parts(int depth) {
    std::vector<Expression> parts;
    for (uint32_t left = Number(kMaxStates); left > 0 && ok_; --left) {
      parts.push_back(Node(depth + 1));
    }
    return parts;
  }

  std::string_view& bytes_;
  uint64_t nodes_ = 0;
  bool ok_ = true;
};

}  // namespace

void EncodeTree(const PatternTree& tree, std::string& out) {
  PutNumber(tree.reads_utf8 * kReadsUtf8Flag | tree.ends_earliest * kEndsEarliestFlag, out);
  PutNode(tree.root, out);
}

std::optional<PatternTree> DecodeTree(std::string_view& bytes) {
  TreeDecoder decoder(bytes);
  const uint32_t flags = decoder.Number(kReadsUtf8Flag | kEndsEarliestFlag);
  PatternTree tree{decoder.Node(0), (flags & kReadsUtf8Flag) != 0,
                   (flags & kEndsEarliestFlag) != 0};
  if (!decoder.ok() || tree.root.states() > kMaxStates || tree.root.shortest() == 0) {
    return std::nullopt;
  }
  return tree;
}

}  // namespace mpcmatch
