// Fingerprints of chosen substrings of a string that is cut into blocks.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "common/kernels/fingerprints.h"
#include "common/kernels/offset_list.h"
#include "common/mpc/machine.h"

namespace mpcmatch {

// With the size in it, only substrings of one size can collide.
struct SubstringKey {
  friend bool operator==(const SubstringKey&, const SubstringKey&) = default;
  template <typename State>
  friend State AbslHashValue(State state, const SubstringKey& key) {
    return State::combine(std::move(state), key.hash);
  }

  Hash hash;
  uint64_t size = 0;
};

// The substrings of one size at some offsets of the block. `tag` is for the caller.
struct Substrings {
  Progression starts;
  uint32_t size;
  uint32_t tag;
};

struct KeyedSubstrings {
  // Calls visit(substrings, index in `keys`) for all substrings, in the order they were asked for.
  template <typename Visit>
  void ForEach(Visit visit) const {
    auto repeat = repeats.begin();
    for (Substrings rest : parts) {
      for (; rest.starts.count > 0; ++repeat) {
        visit(Substrings{rest.starts.Take(repeat->count), rest.size, rest.tag}, repeat->key);
      }
    }
  }
  uint64_t memory() const {
    return keys.capacity() * sizeof(SubstringKey) + parts.capacity() * sizeof(Substrings) +
           repeats.capacity() * sizeof(Repeat);
  }

  // So many substrings in a row of one part have the same key.
  struct Repeat {
    uint32_t key;
    uint32_t count;
  };

  std::vector<SubstringKey> keys;  // All different.
  std::vector<Substrings> parts;
  std::vector<Repeat> repeats;
};

// One machine's block of the text or of the pattern, which are cut alike.
class HashedBlock {
 public:
  // `size` is that of the whole string, and `longest` that of the longest substring to be asked
  // for. `block` may be empty. The references and `block` must outlive this.
  HashedBlock(Machine& machine, const Hasher& hasher, std::string_view block, uint64_t size,
              uint64_t longest);

  // What the constructor allocates.
  static uint64_t Memory(std::string_view block, uint64_t longest);

  // Two rounds, before any call of Keys.
  Task<> HashBlocksBefore();

  // Two rounds. A substring that would pass the end of the string gets a hash of zero. Hashes a
  // periodic stretch once, and receives at most 56 bytes for each substring that ends in another
  // block.
  Task<KeyedSubstrings> Keys(std::vector<Substrings> wanted);

 private:
  class KeyWriter;

  bool PassesEnd(const Substrings& part) const {
    return machine_.begin() + part.starts.first + part.size > size_;
  }
  // The hash of all that is hashed up to an offset in this block.
  Hash PrefixTo(size_t offset) const;
  std::vector<Substrings> SplitByLastBlock(std::span<const Substrings> wanted) const;
  Task<Inbox> FetchEnds(std::span<const Substrings> parts);
  void AddInside(const Substrings& part, KeyWriter& writer) const;
  void AddCrossing(const Substrings& part, Hash prefix, std::string_view ends,
                   KeyWriter& writer) const;

  Machine& machine_;
  const Hasher& hasher_;
  const std::string_view block_;
  const uint64_t size_;
  // Short substrings need prefixes only where they cross a boundary, so the prefixes then leave
  // out the middle of each block, and these are its two edges.
  const std::string edges_;
  const std::string_view hashed_;  // `edges_`, or the whole block.
  const PrefixHashes prefixes_;
  Hash before_;
};

}  // namespace mpcmatch
