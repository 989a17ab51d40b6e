#include "common/algorithms/piece/piece_strategies.h"

#include "common/algorithms/piece/cover.h"
#include "common/algorithms/piece/fft.h"
#include "common/algorithms/piece/fingerprint.h"
#include "common/algorithms/runs/runs.h"

namespace mpcmatch {
namespace {

// What an algorithm takes in a piece besides literals.
struct PieceKinds {
  // What in `pieces` it cannot take, at any block size; empty if nothing.
  constexpr std::string_view Obstacle(std::span<const Piece> pieces) const {
    const Piece& piece = pieces.front();
    if (pieces.size() > 1) return "'*'";
    if (piece.has_plus && !plus) return "'+'";
    if (piece.has_any && !wildcards) return "'?'";
    return piece.has_set && !wildcards ? "a set" : "";
  }

  absl::Status Check(const Target& target) const {
    const std::string_view obstacle = Obstacle(target.pieces);
    if (obstacle.empty()) return absl::OkStatus();
    return absl::InvalidArgumentError(
        Cat("cannot take a pattern with ", obstacle, "; use --algorithm auto"));
  }

  bool plus = false;
  bool wildcards = false;  // `?` and sets.
};

constexpr PieceKinds kCoverKinds{.plus = true, .wildcards = true};
constexpr PieceKinds kFingerprintKinds{};
constexpr PieceKinds kFftKinds{.wildcards = true};
constexpr PieceKinds kRunsKinds{.plus = true};

template <PieceKinds kKinds>
bool AcceptsPiece(const PlanNode& node, std::span<const Piece> pieces, bool /*whole_pattern*/) {
  return node.stages.empty() && kKinds.Obstacle(pieces).empty();
}

absl::StatusOr<Estimate> EstimateCover(const Target& target, const Setting& setting) {
  MPC_RETURN_IF_ERROR(kCoverKinds.Check(target));
  const Piece& piece = target.pieces.front();
  const bool fits = piece.size <= setting.layout.block_size;
  if (!fits && !piece.is_mixed()) {
    return absl::InvalidArgumentError(Cat(
        "cannot take a pattern of ", piece.size, " elements, which does not fit a block of ",
        FormatSize(setting.layout.block_size), "; raise --block-size, or use --algorithm auto"));
  }
  return Estimate{
      .scans = 1,
      .memory = piece.size <= kLightPatternSize ? 0 : CoverMemory(piece, target.ElementsOf(piece)),
      .whole_pattern = true,
      .reason = fits ? "the pattern has no '*' and fits a block, so each machine can scan its own"
                     : "the pattern mixes '+' with '?' or sets, which only a scan takes"};
}

// For the algorithms in which no machine holds more of the piece than a block.
absl::StatusOr<Estimate> EstimateSpread(const Target& target, const Setting& setting,
                                        PieceKinds kinds, uint64_t scans, std::string_view kind) {
  MPC_RETURN_IF_ERROR(kinds.Check(target));
  const bool fits = target.size() <= setting.layout.block_size;
  return Estimate{
      .scans = scans,
      .reason = Cat("the pattern is ",
                    fits ? "too long for the workers to overlap all blocks" : "longer than a block",
                    " and ", kind)};
}

absl::StatusOr<Estimate> EstimateFingerprint(const Target& target, const Setting& setting) {
  return EstimateSpread(target, setting, kFingerprintKinds, /*scans=*/100,
                        "literal; a scan for a part of it comes first, and may settle the answer");
}

absl::StatusOr<Estimate> EstimateFft(const Target& target, const Setting& setting) {
  return EstimateSpread(
      target, setting, kFftKinds, /*scans=*/500,
      "has '?' or sets; a scan for a part of it comes first, and may settle the answer");
}

absl::StatusOr<Estimate> EstimateRuns(const Target& target, const Setting& setting) {
  return EstimateSpread(target, setting, kRunsKinds, /*scans=*/700, "has '+'");
}

}  // namespace

const Strategy kCoverStrategy = {.algorithm = Algorithm::kCover,
                                 .name = "cover",
                                 .estimate = EstimateCover,
                                 .accepts = AcceptsPiece<kCoverKinds>,
                                 .run = RunOnPiece<Cover>};

const Strategy kFingerprintStrategy = {.algorithm = Algorithm::kFingerprint,
                                       .name = "fingerprint",
                                       .takes_sets = false,
                                       .estimate = EstimateFingerprint,
                                       .accepts = AcceptsPiece<kFingerprintKinds>,
                                       .run = RunOnPiece<Fingerprint>};

const Strategy kFftStrategy = {.algorithm = Algorithm::kFft,
                               .name = "fft",
                               .estimate = EstimateFft,
                               .accepts = AcceptsPiece<kFftKinds>,
                               .run = RunOnPiece<Fft>};

const Strategy kRunsStrategy = {.algorithm = Algorithm::kRuns,
                                .name = "runs",
                                .takes_sets = false,
                                .estimate = EstimateRuns,
                                .accepts = AcceptsPiece<kRunsKinds>,
                                .run = RunOnPiece<Runs>};

}  // namespace mpcmatch
