#include "common/algorithms/star/substring_keys.h"

#include <algorithm>
#include <string>

#include <absl/container/flat_hash_map.h>

#include "common/mpc/all_to_all.h"
#include "common/mpc/collectives.h"
#include "common/mpc/streams.h"

namespace mpcmatch {
namespace {

// Hashing this many bytes costs about as much as the two prefixes that would replace it.
constexpr uint64_t kDirectlyHashed = 256;
// Up to this step, the bytes between two ends take about as much room as a hash for each.
constexpr uint32_t kDenseStep = 32;

// Keeps the prefixes at a fifth of the block's size.
constexpr size_t kPrefixStep = 128;

bool NeedsOnlyEdges(std::string_view block, uint64_t longest) {
  return longest <= kDirectlyHashed && block.size() > 2 * longest;
}

struct SizedHash {
  Hash hash;
  uint64_t size = 0;
};

// Asks for the hash up to an offset of a block, and `size` bytes from there.
struct EndsRequest {
  MachineId asker;
  uint32_t offset;
  uint32_t size;
};

}  // namespace

class HashedBlock::KeyWriter {
 public:
  explicit KeyWriter(KeyedSubstrings& out) : out_(out) {}

  void AddRepeat(const SubstringKey& key, uint32_t count) {
    const auto [entry, is_new] = numbers_.try_emplace(key, out_.keys.size());
    if (is_new) out_.keys.push_back(key);
    out_.repeats.push_back({entry->second, count});
  }

  // `ends` is the string from the end of the first substring of `part` to that of the last.
  // `hash_of(i)` is called for rising i.
  template <typename HashOf>
  void Add(const Substrings& part, std::string_view ends, HashOf hash_of) {
    const size_t step = part.starts.step;
    for (uint32_t i = 0; i < part.starts.count;) {
      const SubstringKey key{hash_of(i), part.size};
      if (i++ == 0 || key != out_.keys[out_.repeats.back().key]) {
        AddRepeat(key, 1);
        continue;
      }
      // Two in a row are equal, so more are for as long as the bytes that they gain repeat.
      const std::string_view gained = step <= kDenseStep ? ends.substr((i - 1) * step) : "";
      const char* const earlier = ends.data() + (i - 2) * step;
      const uint32_t more =
          (std::mismatch(gained.begin(), gained.end(), earlier).first - gained.begin()) / step;
      out_.repeats.back().count += 1 + more;
      i += more;
    }
  }

 private:
  KeyedSubstrings& out_;
  absl::flat_hash_map<SubstringKey, uint32_t> numbers_;
};

HashedBlock::HashedBlock(Machine& machine, const Hasher& hasher, std::string_view block,
                         uint64_t size, uint64_t longest)
    : machine_(machine),
      hasher_(hasher),
      block_(block),
      size_(size),
      edges_(NeedsOnlyEdges(block, longest)
                 ? Cat(block.substr(0, longest), block.substr(block.size() - longest))
                 : ""),
      hashed_(edges_.empty() ? block : edges_),
      prefixes_(hasher, hashed_, kPrefixStep) {}

uint64_t HashedBlock::Memory(std::string_view block, uint64_t longest) {
  return NeedsOnlyEdges(block, longest) ? 2 * longest : block.size() / kPrefixStep * sizeof(Hash);
}

Task<> HashedBlock::HashBlocksBefore() {
  const auto concat = [this](const SizedHash& left, const SizedHash& right) {
    return SizedHash{hasher_.Concat(left.hash, right.hash, right.size), left.size + right.size};
  };
  const SizedHash mine{prefixes_.Prefix(hashed_.size()), hashed_.size()};
  const SizedHash nothing;
  const Scanned<SizedHash> scanned = co_await Scan(machine_, mine, nothing, concat);
  before_ = scanned.before.hash;
}

Hash HashedBlock::PrefixTo(size_t offset) const {
  const size_t left_out = block_.size() - hashed_.size();
  if (offset > hashed_.size() / 2) offset -= std::min(offset, left_out);
  return hasher_.Concat(before_, prefixes_.Prefix(offset), offset);
}

std::vector<Substrings> HashedBlock::SplitByLastBlock(std::span<const Substrings> wanted) const {
  std::vector<Substrings> parts;
  for (Substrings rest : wanted) {
    // The last byte of the substring at offset x is at x + shift.
    const uint64_t shift = machine_.begin() + rest.size - 1;
    while (rest.starts.count > 0 && !PassesEnd(rest)) {
      const MachineId owner = machine_.layout().Owner(rest.starts.first + shift);
      const bool singly = owner != machine_.index() && rest.starts.step > kDenseStep;
      const uint64_t limit = std::min(machine_.layout().End(owner), size_) - shift;
      parts.push_back(
          {rest.starts.Take(singly ? 1 : rest.starts.CountBelow(limit)), rest.size, rest.tag});
    }
    if (rest.starts.count > 0) parts.push_back(rest);
  }
  return parts;
}

Task<Inbox> HashedBlock::FetchEnds(std::span<const Substrings> parts) {
  const Layout& layout = machine_.layout();
  Parcels<EndsRequest> parcels;
  for (const Substrings& part : parts) {
    const uint64_t end = machine_.begin() + part.starts.first + part.size;
    const MachineId owner = layout.Owner(end - 1);
    if (owner == machine_.index() || PassesEnd(part)) continue;
    parcels.Add(owner, {machine_.index(), static_cast<uint32_t>(end - layout.Begin(owner)),
                        static_cast<uint32_t>(part.starts.last() - part.starts.first)});
  }
  const std::vector<EndsRequest> requests = co_await AllToAll(machine_, parcels, "ask for hashes");
  Outgoing replies;
  for (const EndsRequest& request : requests) {
    MPC_VALIDATE(machine_, uint64_t{request.offset} + request.size <= block_.size());
    std::string& reply = replies.To(request.asker);
    Put(reply, PrefixTo(request.offset));
    reply += block_.substr(request.offset, request.size);
  }
  replies.SendFrom(machine_);
  Inbox inbox = co_await machine_.NextRound("hashes");
  co_return inbox;
}

void HashedBlock::AddInside(const Substrings& part, KeyWriter& writer) const {
  const Progression& starts = part.starts;
  writer.Add(
      part, block_.substr(starts.first + part.size, starts.last() - starts.first), [&](uint32_t i) {
        return part.size <= kDirectlyHashed ? hasher_.Of(block_.substr(starts.at(i), part.size))
                                            : prefixes_.Of(starts.at(i), starts.at(i) + part.size);
      });
}

void HashedBlock::AddCrossing(const Substrings& part, Hash prefix, std::string_view ends,
                              KeyWriter& writer) const {
  Hash before_start = PrefixTo(part.starts.first);
  size_t passed = 0;  // By both prefixes.
  writer.Add(part, ends, [&](uint32_t i) {
    const size_t size = part.starts.at(i) - part.starts.first - passed;
    prefix = hasher_.Concat(prefix, hasher_.Of(ends.substr(passed, size)), size);
    before_start = hasher_.Concat(
        before_start, hasher_.Of(block_.substr(part.starts.first + passed, size)), size);
    passed += size;
    return hasher_.Suffix(prefix, before_start, part.size);
  });
}

Task<KeyedSubstrings> HashedBlock::Keys(std::vector<Substrings> wanted) {
  KeyedSubstrings keyed{.parts = SplitByLastBlock(std::exchange(wanted, {}))};
  MPC_RESERVE(machine_, memory, keyed.memory());
  Inbox inbox = co_await FetchEnds(keyed.parts);
  Incoming replies(std::move(inbox));

  KeyWriter writer(keyed);
  for (const Substrings& part : keyed.parts) {
    if (PassesEnd(part)) {
      writer.AddRepeat({Hash(), part.size}, part.starts.count);
      continue;
    }
    if (part.starts.first + part.size <= block_.size()) {
      AddInside(part, writer);
      continue;
    }
    const uint64_t last = machine_.begin() + part.starts.first + part.size - 1;
    PayloadReader& reply = replies.From(machine_.layout().Owner(last));
    const Hash prefix = reply.Get<Hash>();
    const std::string_view ends = reply.GetBytes(part.starts.last() - part.starts.first);
    MPC_VALIDATE(machine_, reply.ok());
    AddCrossing(part, prefix, ends, writer);
  }
  co_return keyed;
}

}  // namespace mpcmatch
