#include "common/algorithms/piece/fingerprint.h"

#include <algorithm>
#include <utility>

#include "common/algorithms/piece/anchor_shortcut.h"
#include "common/algorithms/piece/block_starts.h"
#include "common/kernels/fingerprints.h"
#include "common/mpc/collectives.h"
#include "common/mpc/streams.h"

namespace mpcmatch {
namespace {

// Below this, a message costs more memory than its bytes do.
constexpr uint64_t kMinFingerprintWave = 64;

// What some neighbouring machines hold of the text and of the piece.
struct HeldHashes {
  Hash text;
  uint64_t text_size = 0;
  Hash piece;
  uint64_t piece_size = 0;
};

// A machine gets the hash of the substring of the piece's size at the start of its
// block, and rolls it through the block: the bytes that leave are its own, and those that enter
// come from two other machines, a wave at a time.
class SubstringRoller {
 public:
  SubstringRoller(Machine& machine, const Subquery& query, const Piece& piece)
      : machine_(machine),
        layout_(machine.layout()),
        hasher_(
            query.Shared<Hasher>(0, [&] { return Hasher(query.seed, query.outline.alphabet); })),
        piece_(piece),
        // A wave's bytes are held by their sender, and by a receiver that may be a round behind.
        wave_size_(
            std::max(kMinFingerprintWave,
                     std::min(query.wave_memory / machine.count(), query.machine_memory) / 3)),
        head_size_((piece.size - 1) % layout_.block_size + 1) {}

  uint64_t wave_bytes() const { return std::min(wave_size_, layout_.block_size); }
  uint64_t waves() const {
    return (std::min(layout_.block_size, StartsOf(piece_, layout_).size()) - 1) / wave_size_ + 1;
  }

  // Two rounds.
  Task<> HashPrefixes(std::span<const Element> literals) {
    const auto [head, block] = HashHeadAndBlock();
    const HeldHashes own = {block, machine_.block().text.size(), hasher_.Of(literals),
                            literals.size()};
    const auto concat = [this](const HeldHashes& left, const HeldHashes& right) {
      return HeldHashes{hasher_.Concat(left.text, right.text, right.text_size),
                        left.text_size + right.text_size,
                        hasher_.Concat(left.piece, right.piece, right.piece_size),
                        left.piece_size + right.piece_size};
    };
    const HeldHashes nothing;
    const Scanned<HeldHashes> scanned = co_await Scan(machine_, own, nothing, concat);
    wanted_ = scanned.total.piece;
    before_block_ = scanned.before.text;
    through_head_ = hasher_.Concat(before_block_, head, head_size_);
  }

  void Send(uint64_t wave) {
    Outgoing out;
    const uint64_t head_end = machine_.begin() + head_size_;
    if (wave == 0 && head_end >= piece_.size && head_end <= machine_.end()) {
      Put(out.To(layout_.Owner(head_end - piece_.size)), through_head_);
    }
    const Extent entered = ExtentOf(machine_) & Extent{piece_.size, layout_.text_size};
    ForEachOwner(layout_, entered - piece_.size, [&](MachineId to, Extent /*part*/) {
      AppendTextIn(machine_, Leaving(to, wave) + piece_.size, out.To(to));
    });
    out.SendFrom(machine_);
  }

  bool Roll(uint64_t wave, Inbox inbox, BlockStarts& starts) {
    Incoming in(std::move(inbox));
    if (starts.possible.empty()) return in.done();
    if (wave == 0) {
      const MachineId last = layout_.Owner(machine_.begin() + piece_.size - 1);
      substring_ = hasher_.Suffix(in.From(last).Get<Hash>(), before_block_, piece_.size);
      if (substring_ == wanted_) starts.found.Add(0);
    }
    const RollingHash rolling(hasher_, piece_.size);
    std::string buffer;
    const Extent entered = Leaving(machine_.index(), wave) + piece_.size;
    ForEachOwner(layout_, entered, [&](MachineId from, Extent part) {
      const std::string_view entering = in.From(from).GetBytes(part.size());
      const Extent left = ExtentAt(part.begin - piece_.size, entering.size());
      substring_ = rolling.Find(substring_, TextIn(machine_, left, buffer), entering, wanted_,
                                left.begin - machine_.begin() + 1, starts.found);
    });
    return in.done();
  }

 private:
  std::pair<Hash, Hash> HashHeadAndBlock() const {
    const WholeText whole = machine_.block().text.Whole();
    const std::string_view text = whole.bytes();
    const std::string_view tail = text.substr(std::min(head_size_, text.size()));
    const Hash head = hasher_.Of(text.substr(0, head_size_));
    return {head, hasher_.Concat(head, hasher_.Of(tail), tail.size())};
  }

  // The bytes that leave the substring of `machine` in a wave. It stops at the block's last start.
  Extent Leaving(MachineId machine, uint64_t wave) const {
    const uint64_t last_start = std::min(layout_.End(machine), StartsOf(piece_, layout_).end) - 1;
    return ExtentAt(layout_.Begin(machine) + wave * wave_size_, wave_size_) & Extent{0, last_start};
  }

  Machine& machine_;
  const Layout& layout_;
  const Hasher& hasher_;
  const Piece& piece_;
  const uint64_t wave_size_;
  const uint64_t head_size_;  // A substring that begins a block ends this far into another.
  Hash wanted_;
  Hash before_block_;  // Of all the text before the block.
  Hash through_head_;  // Of that, and the block's first head_size_ bytes.
  Hash substring_;
};

}  // namespace

Task<SpanCursorPtr> Fingerprint(Machine& machine, const Subquery& query, const Piece& piece) {
  SpanCursorPtr settled = co_await TryAnchorShortcut(machine, query, piece);
  if (settled != nullptr) co_return settled;

  SubstringRoller roller(machine, query, piece);
  const std::span literals = ElementsIn(machine, query, ExtentOf(piece));
  co_await roller.HashPrefixes(literals);
  BlockStarts starts(machine, piece);
  for (uint64_t wave = 0; wave < roller.waves(); ++wave) {
    {
      MPC_RESERVE(machine, memory, std::min(roller.wave_bytes(), machine.block().text.size()));
      roller.Send(wave);
    }
    Inbox inbox = co_await machine.NextRound("fingerprint: substring ends");
    MPC_VALIDATE(machine, roller.Roll(wave, std::move(inbox), starts));
    co_await starts.Account(machine);
  }
  SpanCursorPtr matches = co_await MatchesAt(machine, piece, std::move(starts));
  co_return matches;
}

}  // namespace mpcmatch
