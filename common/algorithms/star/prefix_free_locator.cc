#include "common/algorithms/star/prefix_free_locator.h"

#include <algorithm>
#include <bit>
#include <string>
#include <utility>
#include <vector>

#include <absl/container/flat_hash_map.h>

#include "common/algorithms/star/substring_keys.h"
#include "common/kernels/star/gram_filter.h"
#include "common/mpc/all_to_all.h"
#include "common/mpc/questions.h"

namespace mpcmatch {
namespace {

// What the dictionary says of a string, other than the number of the piece that it is. No string is
// both a piece and a prefix of another, so a binary search never has to turn back.
constexpr uint32_t kPrefixOfPiece = UINT32_MAX - 1;
constexpr uint32_t kNotInDictionary = UINT32_MAX;

using PieceDictionary = absl::flat_hash_map<SubstringKey, uint32_t>;

struct DictionaryEntry {
  SubstringKey key;
  uint64_t meaning;
};

// The different lengths of the pieces.
struct PieceLengths {
  explicit PieceLengths(const PatternOutline& outline) {
    for (const Piece& piece : outline.pieces) rising.push_back(piece.size);
    std::ranges::sort(rising);
    rising.erase(std::unique(rising.begin(), rising.end()), rising.end());
  }

  std::vector<uint32_t> rising;
};

// The indices in PieceLengths that a binary search has left.
struct LengthRange {
  bool empty() const { return begin == end; }
  uint32_t middle() const { return (begin + end) / 2; }
  LengthRange Shorter() const { return {begin, middle()}; }
  LengthRange Longer() const { return {middle() + 1, end}; }
  friend auto operator<=>(const LengthRange&, const LengthRange&) = default;

  uint32_t begin;
  uint32_t end;
};

// Fingerprints are keyed, so this spreads any set of different strings evenly.
MachineId OwnerOf(const Machine& machine, const SubstringKey& key) {
  return (key.hash.lanes[1] ^ key.hash.lanes[2] >> 20) % machine.count();
}

// The pieces that begin in this machine's block of the pattern.
std::span<const Piece> PiecesBeginningAt(const Machine& machine, const Subquery& query) {
  const std::vector<Piece>& pieces = query.outline.pieces;
  return {std::ranges::lower_bound(pieces, machine.begin(), {}, &Piece::begin),
          std::ranges::lower_bound(pieces, machine.end(), {}, &Piece::begin)};
}

// One round. The hashes of the grams at the front of the pieces that begin in `pattern`.
Task<std::vector<uint64_t>> HashFrontGrams(Machine& machine, const Subquery& query,
                                           std::string pattern) {
  for (MachineId to = machine.index();
       !pattern.empty() && to-- > 0 && machine.begin() - machine.layout().End(to) < kMaxGramSize;) {
    machine.Send(to, pattern.substr(0, kMaxGramSize));
  }
  const Inbox inbox = co_await machine.NextRound("pattern overlap");
  for (const Message& message : inbox) pattern += message.payload;
  std::vector<uint64_t> hashes;
  for (const Piece& piece : PiecesBeginningAt(machine, query)) {
    const std::string_view rest = std::string_view(pattern).substr(piece.begin - machine.begin());
    MPC_VALIDATE(machine, rest.size() >= GramSize(piece.size));
    hashes.push_back(HashGram(rest.substr(0, GramSize(piece.size))));
  }
  co_return hashes;
}

// Two rounds. A filter of at most 8 S bytes, put together in slices of S pieces' worth.
Task<GramFilter> ShareGramFilter(Machine& machine, const Subquery& query,
                                 std::vector<uint64_t> hashes) {
  constexpr uint64_t kSmallestFilter = 1024;  // A few pieces then pass next to nothing by chance.
  const uint64_t block_size = machine.layout().block_size;
  const uint64_t pieces = query.outline.pieces.size();
  const uint64_t wanted = std::max(pieces * GramFilter::kBytesPerGram, kSmallestFilter);
  const uint64_t slices = (pieces - 1) / block_size + 1;
  const uint64_t slice_bytes = (std::min(wanted, 8 * block_size) - 1) / slices + 1;

  std::ranges::sort(hashes);
  hashes.erase(std::unique(hashes.begin(), hashes.end()), hashes.end());
  Parcels<uint32_t> parcels;
  for (const uint64_t hash : hashes) {
    const uint64_t bit = GramFilter::BitOf(hash, slices * slice_bytes);
    parcels.Add(bit / (8 * slice_bytes), bit % (8 * slice_bytes));
  }
  const std::vector<uint32_t> bits = co_await AllToAll(machine, parcels, "filter bits");
  if (machine.index() < slices) {
    GramFilter slice(slice_bytes);
    for (const uint32_t bit : bits) {
      MPC_VALIDATE(machine, bit < 8 * slice_bytes);
      slice.AddBit(bit);
    }
    for (MachineId to = 0; to < machine.count(); ++to) machine.Send(to, EncodeAll(slice.bits()));
  }
  const Inbox inbox = co_await machine.NextRound("filter");
  GramFilter filter(slices * slice_bytes);
  for (const Message& message : inbox) {
    MPC_VALIDATE(machine, message.from < slices && message.payload.size() == slice_bytes);
    std::ranges::copy(message.payload, filter.bits().begin() + message.from * slice_bytes);
  }
  co_return filter;
}

OffsetList FindCandidates(std::string_view text, const Subquery& query, const PieceLengths& lengths,
                          GramFilter filter) {
  for (const uint32_t length : lengths.rising) filter.AddSize(GramSize(length));
  // Where a gram would cross the boundary, every position is a candidate.
  const size_t unfiltered = std::min(text.size(), GramSize(lengths.rising.back()) - 1);
  const size_t filtered = text.size() - unfiltered;
  constexpr size_t kBatch = 4096;  // Its hits stay in the cache even if all positions pass.
  OffsetList candidates;
  std::vector<size_t> hits;
  for (size_t from = 0; from < filtered; from += kBatch) {
    hits.clear();
    filter.Scan(query.outline.alphabet, text, from, std::min(from + kBatch, filtered), hits);
    for (size_t i = 0; i < hits.size();) {
      const size_t first = hits[i];
      size_t last = first;
      for (; i < hits.size() && hits[i] <= last + 1; ++i) last = hits[i];
      candidates.Add({static_cast<uint32_t>(first), 1, static_cast<uint32_t>(last - first + 1)});
    }
  }
  if (unfiltered > 0) {
    candidates.Add({static_cast<uint32_t>(filtered), 1, static_cast<uint32_t>(unfiltered)});
  }
  return candidates;
}

// Each piece, and its prefixes of the lengths that a search tries on the way to it.
std::vector<Substrings> DictionaryStrings(const Machine& machine, const Subquery& query,
                                          const PieceLengths& lengths) {
  std::vector<Substrings> strings;
  for (const Piece& piece : PiecesBeginningAt(machine, query)) {
    const Progression start{static_cast<uint32_t>(piece.begin - machine.begin())};
    LengthRange range{0, static_cast<uint32_t>(lengths.rising.size())};
    for (uint32_t tried = 0; (tried = lengths.rising[range.middle()]) != piece.size;) {
      if (tried < piece.size) strings.push_back({start, tried, kPrefixOfPiece});
      range = tried < piece.size ? range.Longer() : range.Shorter();
    }
    strings.push_back({start, static_cast<uint32_t>(piece.size),
                       static_cast<uint32_t>(&piece - query.outline.pieces.data())});
  }
  return strings;
}

// Five rounds. This machine's share of the dictionary.
Task<PieceDictionary> BuildDictionary(Machine& machine, const Subquery& query, const Hasher& hasher,
                                      const PieceLengths& lengths, std::string_view pattern) {
  MPC_RESERVE(machine, memory, HashedBlock::Memory(pattern, lengths.rising.back()));
  HashedBlock block(machine, hasher, pattern, query.outline.size(), lengths.rising.back());
  co_await block.HashBlocksBefore();
  std::vector<Substrings> strings = DictionaryStrings(machine, query, lengths);
  const KeyedSubstrings keyed = co_await block.Keys(std::move(strings));
  std::vector<uint32_t> meanings(keyed.keys.size());
  keyed.ForEach([&](const Substrings& string, uint32_t key) { meanings[key] = string.tag; });
  Parcels<DictionaryEntry> parcels;
  for (size_t i = 0; i < meanings.size(); ++i) {
    parcels.Add(OwnerOf(machine, keyed.keys[i]), {keyed.keys[i], meanings[i]});
  }
  const std::vector<DictionaryEntry> entries = co_await AllToAll(machine, parcels, "dictionary");
  PieceDictionary dictionary;
  for (const DictionaryEntry& entry : entries) dictionary.emplace(entry.key, entry.meaning);
  co_return dictionary;
}

// Two rounds. A machine asks for a key once however often its block has the string, so no owner
// gets more than one question from each machine for the same key.
Task<std::vector<uint32_t>> LookUpKeys(Machine& machine, const Subquery& query,
                                       const PieceDictionary& dictionary,
                                       const std::vector<SubstringKey>& keys) {
  Questions<SubstringKey> questions;
  for (const SubstringKey& key : keys) questions.Add(OwnerOf(machine, key), key);
  std::vector<SubstringKey> asked = co_await questions.Ask(machine, "look up");
  std::vector<uint32_t> meanings;
  for (const SubstringKey& key : std::exchange(asked, {})) {
    const auto entry = dictionary.find(key);
    meanings.push_back(entry == dictionary.end() ? kNotInDictionary : entry->second);
  }
  meanings = co_await questions.Answer(machine, std::move(meanings), "looked up");
  const std::vector<Piece>& pieces = query.outline.pieces;
  for (size_t i = 0; i < keys.size(); ++i) {
    MPC_VALIDATE(machine,
                 meanings[i] >= kPrefixOfPiece ||
                     (meanings[i] < pieces.size() && pieces[meanings[i]].size == keys[i].size));
  }
  co_return meanings;
}

Task<Occurrences> SearchLengths(Machine& machine, const Subquery& query,
                                const PieceLengths& lengths, const PieceDictionary& dictionary,
                                HashedBlock& text, OffsetList candidates) {
  Occurrences occurrences;
  std::map<LengthRange, OffsetList> searches;
  searches[{0, static_cast<uint32_t>(lengths.rising.size())}] = std::move(candidates);
  MemoryBudget::Reservation found_memory;
  for (auto steps = std::bit_width(lengths.rising.size()); steps > 0; --steps) {
    std::vector<LengthRange> ranges;
    std::vector<Substrings> wanted;
    for (const auto& [range, offsets] : std::exchange(searches, {})) {
      for (const Progression& starts : offsets.parts()) {
        wanted.push_back(
            {starts, lengths.rising[range.middle()], static_cast<uint32_t>(ranges.size())});
      }
      ranges.push_back(range);
    }
    const KeyedSubstrings keyed = co_await text.Keys(std::move(wanted));
    MPC_RESERVE(machine, memory, keyed.memory());
    const std::vector<uint32_t> meanings =
        co_await LookUpKeys(machine, query, dictionary, keyed.keys);

    // All offsets with one key go to the same list.
    std::vector<OffsetList*> lists(meanings.size());
    keyed.ForEach([&](const Substrings& strings, uint32_t key) {
      if (lists[key] == nullptr && meanings[key] < kPrefixOfPiece) {
        lists[key] = &occurrences[meanings[key]];
      } else if (lists[key] == nullptr) {
        const LengthRange& range = ranges[strings.tag];
        const LengthRange rest = meanings[key] == kPrefixOfPiece ? range.Longer() : range.Shorter();
        if (rest.empty()) return;
        lists[key] = &searches[rest];
      }
      lists[key]->Add(strings.starts);
    });
    found_memory = {};
    MPC_RESERVE(machine, found, MemoryOf(occurrences));
    found_memory = *std::move(found);
  }
  co_return occurrences;
}

}  // namespace

uint64_t MemoryOf(const Occurrences& occurrences) {
  constexpr uint64_t kMapNode = 48;
  uint64_t bytes = 0;
  for (const auto& [piece, offsets] : occurrences) bytes += kMapNode + offsets.memory();
  return bytes;
}

Task<Occurrences> LocatePrefixFreePieces(Machine& machine, const Subquery& query) {
  const auto& hasher =
      query.Shared<Hasher>(0, [&] { return Hasher(query.seed, query.outline.alphabet); });
  const auto& lengths = query.Shared<PieceLengths>(0, [&] { return PieceLengths(query.outline); });

  const std::span<const Element> elements = query.PatternBlock(machine);
  MPC_RESERVE(machine, pattern_memory, 2 * elements.size());
  std::string pattern(elements.size(), '\0');
  std::ranges::transform(elements, pattern.begin(), &Element::symbol);
  const PieceDictionary dictionary =
      co_await BuildDictionary(machine, query, hasher, lengths, pattern);
  std::vector<uint64_t> grams = co_await HashFrontGrams(machine, query, std::move(pattern));
  GramFilter filter = co_await ShareGramFilter(machine, query, std::move(grams));
  MPC_RESERVE(machine, text_memory, machine.block().text.UnpackedMemory());
  const WholeText whole = machine.block().text.Whole();
  const std::string_view bytes = whole.bytes();
  OffsetList candidates = FindCandidates(bytes, query, lengths, std::move(filter));

  MPC_RESERVE(machine, memory,
              dictionary.capacity() * sizeof(DictionaryEntry) + candidates.memory() +
                  HashedBlock::Memory(bytes, lengths.rising.back()));
  HashedBlock text(machine, hasher, bytes, machine.layout().text_size, lengths.rising.back());
  co_await text.HashBlocksBefore();
  Occurrences occurrences =
      co_await SearchLengths(machine, query, lengths, dictionary, text, std::move(candidates));
  co_return occurrences;
}

}  // namespace mpcmatch
