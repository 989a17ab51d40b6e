// Scans for a piece of fixed length: filter, verify, and fall back when that costs too much.
#include <array>
#include <bit>
#include <utility>

#include "common/kernels/scan/fixed_fallback.h"
#include "common/kernels/scan/prefilter.h"
#include "common/kernels/scan/scan_engine.h"
#include "common/kernels/scan/verifier.h"

namespace mpcmatch {
namespace {

// Lets a burst of some hundred candidates pass, and is small beside the cost of one fallback.
constexpr int64_t kFixedBurstWork = 4096;

struct FixedProgram final : ScanProgram {
  FixedProgram(const Alphabet& alphabet, std::span<const Element> elements,
               const Histogram& histogram, MemoryBudget& memory)
      : size(elements.size()),
        probes(ChooseProbes(alphabet, elements, histogram)),
        fallback(alphabet, elements, memory) {
    if (!probes.exact) verifier.emplace(alphabet, elements);
  }

  std::unique_ptr<ScanEngine> Start(std::string_view text) const override;

  const size_t size;
  const ProbeSet probes;
  const FixedFallback fallback;
  std::optional<StartVerifier> verifier;
};

class FixedEngine final : public ScanEngine {
 public:
  FixedEngine(const FixedProgram& program, std::string_view text)
      : program_(program),
        text_(text),
        budget_(program.fallback.work_per_start(),
                kFixedBurstWork + program.fallback.work_per_start() * program.size) {}

  std::optional<Span> Find(size_t from, size_t to) override {
    std::optional<Span> found;
    Scan<kMinPrefilterRoom>(from, to - program_.size + 1, [&](StartBits starts) {
      found = MatchAt(starts.base + std::countr_zero(starts.bits));
      return false;
    });
    return found;
  }

  void List(size_t from, size_t limit, std::vector<Span>& out) override {
    Scan<kFullPrefilterRoom>(from, limit, [&](StartBits starts) {
      for (uint64_t bits = starts.bits; bits != 0; bits &= bits - 1) {
        out.push_back(MatchAt(starts.base + std::countr_zero(bits)));
      }
      return true;
    });
  }

  uint64_t Count(size_t from, size_t limit) override {
    uint64_t count = 0;
    Scan<kFullPrefilterRoom>(from, limit, [&](StartBits starts) {
      // Mostly there is one, and a build for any x86-64 counts bits in a call.
      count += (starts.bits & (starts.bits - 1)) == 0 ? 1 : std::popcount(starts.bits);
      return true;
    });
    return count;
  }

  uint64_t fallbacks() const override { return fallbacks_; }

 private:
  Span MatchAt(size_t start) const { return {start, start + program_.size}; }

  // Gives `take` the matching starts in [from, limit), never an empty set, until it returns false.
  // Filter and Replay move `from` past what they have settled, and return false likewise.
  template <size_t kRoom, typename Take>
  void Scan(size_t from, size_t limit, Take take) {
    std::array<StartBits, kRoom> room;
    for (bool more = true; more && from < limit;) {
      const bool known = window_from_ <= from && from < window_from_ + window_.size;
      more = known ? Replay(from, limit, take) : Filter(from, limit, room, take);
    }
  }

  template <typename Take>
  bool Filter(size_t& from, size_t limit, std::span<StartBits> room, Take& take) {
    size_t earned = from;
    const Prefiltered filtered = Prefilter(program_.probes, text_, from, limit, room);
    for (const StartBits candidates : filtered.candidates) {
      if (program_.probes.exact) {
        if (!take(candidates)) return false;
        continue;
      }
      for (uint64_t bits = candidates.bits; bits != 0; bits &= bits - 1) {
        const size_t start = candidates.base + std::countr_zero(bits);
        budget_.Earn(start - std::exchange(earned, start));
        if (budget_.exhausted()) {
          FallBack(from = start);
          return true;
        }
        const bool matches = program_.verifier->Matches(&text_[start], suspect_, budget_);
        if (matches && !take(StartBits{start, 1})) return false;
      }
    }
    budget_.Earn(from - earned);
    return true;
  }

  template <typename Take>
  bool Replay(size_t& from, size_t limit, Take& take) {
    limit = std::min(limit, window_from_ + window_.size);
    for (const PositionWord word : WordWalk(window_.matches, Extent{from, limit} - window_from_)) {
      if (!take(StartBits{window_from_ + word.index * kWordPositions, word.bits})) return false;
    }
    from = limit;
    return true;
  }

  // Settles one window of starts. The filter then gets another chance, since hostile stretches of
  // a real text are mostly short. If memory is refused, the filter goes on from here with new
  // credit, and the next shortage of that asks again.
  void FallBack(size_t from) {
    budget_.Refill();
    window_ = {};  // Its memory may be what the next one needs.
    std::optional<FixedFallback::Window> window =
        program_.fallback.FindInWindow(text_.substr(from));
    if (!window) return;
    window_from_ = from;
    window_ = *std::move(window);
    ++fallbacks_;
  }

  const FixedProgram& program_;
  const std::string_view text_;
  WorkBudget budget_;
  size_t suspect_ = 0;
  uint64_t fallbacks_ = 0;
  size_t window_from_ = 0;
  FixedFallback::Window window_;  // The fallback's last.
};

std::unique_ptr<ScanEngine> FixedProgram::Start(std::string_view text) const {
  return std::make_unique<FixedEngine>(*this, text);
}

}  // namespace

std::shared_ptr<const ScanProgram> CompileFixedScan(const Alphabet& alphabet,
                                                    std::span<const Element> elements,
                                                    const Histogram& histogram,
                                                    MemoryBudget& memory) {
  return std::make_shared<FixedProgram>(alphabet, elements, histogram, memory);
}

}  // namespace mpcmatch
