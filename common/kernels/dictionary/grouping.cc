#include "common/kernels/dictionary/grouping.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "common/kernels/dictionary/bit_rows.h"
#include "common/kernels/dictionary/key_table.h"
#include "common/kernels/extent.h"

namespace mpcmatch {
namespace {

// Measured costs, in cycles. Only their ratios matter.
constexpr double kSampleCost = 1.5;       // To test one gram.
constexpr double kKeyTestCost = 4;        // To test one key, where a gram has passed.
constexpr double kCandidateCost = 150;    // To look a key up and verify its entry.
constexpr double kSeparateCost = 0.15;    // For each start, of one entry's own scan.
constexpr double kRowsCost = 12;          // For each start, of the bit rows,
constexpr double kRowsEntryCost = 0.015;  // and of each entry in them.
// For each start, of one more group beside the rows: its pass, and merging with their many hits.
constexpr double kBesideRowsCost = 10;

// Keeps a scanner cheap to make.
constexpr size_t kMaxSeparateEntries = 256;
// So few entries are found quicker by a scan for each than by the bit rows.
constexpr size_t kTooFewForRows = 64;
// Such an entry would make the fallback of its group slow to build, and its windows wide.
constexpr size_t kMinLongEntrySize = 4096;
// More would fill a prefilter that is beyond every cache, and dear to build.
constexpr size_t kMaxFilterGrams = size_t{16} << 20;

constexpr std::array<size_t, 7> kKeyBands = {0, 1, 2, 4, 8, 16, kMaxKeySize + 1};

// Entries with the same profile go to the same group. A profile is a number that tells:
// - the longest key on offer;
// - the *family*: whether the entry is literal, and whether it is long;
// - whether it fits the bit rows.
constexpr size_t kFamilies = 4;
constexpr size_t kProfiles = (kMaxKeySize + 1) * kFamilies * 2;

constexpr uint16_t Profile(size_t key_size, size_t family, bool fits_rows) {
  return (key_size * kFamilies + family) * 2 + (fits_rows ? 1 : 0);
}
constexpr size_t KeySizeOf(uint16_t profile) { return profile / (kFamilies * 2); }

uint16_t ProfileOf(std::span<const Element> elements) {
  const bool literal = IsLiteral(elements);
  const size_t key_size = literal ? std::min(elements.size(), kMaxKeySize) : LongestKey(elements);
  const size_t family = (literal ? 0 : 1) + (elements.size() < kMinLongEntrySize ? 0 : 2);
  return Profile(key_size, family, elements.size() <= kMaxBitRowsDepth);
}

using ProfileCounts = std::array<size_t, kProfiles>;

// A group in the making.
struct GroupDraft {
  void Add(uint16_t profile, size_t count) {
    if (count == 0) return;
    profiles.push_back(profile);
    entries += count;
  }
  size_t key_size() const { return KeySizeOf(profiles.front()); }

  GroupMethod method;
  std::vector<uint16_t> profiles;  // By rising key size.
  size_t entries = 0;
};

// All costs from here on are for one start.
double VerificationCost(size_t entries, size_t key_size, const LetterModel& letters) {
  return kCandidateCost * entries * letters.MatchChance(key_size);
}

double PrefilterCost(size_t entries, KeyShape key, const LetterModel& letters) {
  const double passes = entries * key.stride * letters.MatchChance(key.gram_size());
  return kSampleCost / key.stride + kKeyTestCost * passes / (1 + passes);
}

KeyShape CheapestShape(const GroupDraft& draft, const LetterModel& letters) {
  KeyShape best{.size = draft.key_size(), .stride = 1};
  for (KeyShape key = best; key.stride <= std::min(kMaxKeyStride, key.size); key.stride *= 2) {
    if (draft.entries * key.stride > kMaxFilterGrams) break;
    if (PrefilterCost(draft.entries, key, letters) < PrefilterCost(draft.entries, best, letters)) {
      best = key;
    }
  }
  return best;
}

// The short entries whose keys would pass too often, if the rows save more than they cost; and the
// other short ones too, if they are few.
GroupDraft DraftBitRows(const ProfileCounts& counts, const LetterModel& letters) {
  GroupDraft rows{GroupMethod::kBitRows};
  double saved = 0;
  size_t left = std::accumulate(counts.begin(), counts.end(), size_t{0});
  for (size_t key_size = 0; key_size <= kMaxKeySize; ++key_size) {
    const bool keys_suffice = VerificationCost(1, key_size, letters) < kRowsEntryCost;
    if (keys_suffice && (rows.entries <= kTooFewForRows || kRowsEntryCost * left > kBesideRowsCost))
      break;
    for (size_t family = 0; family < kFamilies; ++family) {
      const uint16_t profile = Profile(key_size, family, true);
      if (rows.entries + counts[profile] > kMaxBitRowsEntries) continue;
      rows.Add(profile, counts[profile]);
      left -= counts[profile];
      saved += VerificationCost(counts[profile], key_size, letters);
    }
  }
  const bool pays = saved > kRowsCost + kRowsEntryCost * rows.entries;
  return pays && rows.entries > kTooFewForRows ? rows : GroupDraft{GroupMethod::kBitRows};
}

// The entries of a family whose keys have `sizes`.
GroupDraft DraftBand(const ProfileCounts& counts, size_t family, Extent sizes) {
  GroupDraft draft{GroupMethod::kFiltered};
  for (size_t key_size = sizes.begin; key_size < sizes.end; ++key_size) {
    for (const bool fits_rows : {false, true}) {
      const uint16_t profile = Profile(key_size, family, fits_rows);
      draft.Add(profile, counts[profile]);
    }
  }
  return draft;
}

double CostAlone(const GroupDraft& draft, const LetterModel& letters) {
  if (draft.entries == 0) return 0;
  return PrefilterCost(draft.entries, CheapestShape(draft, letters), letters) +
         VerificationCost(draft.entries, draft.key_size(), letters);
}

// Appends a band, in parts if that is cheaper. In DNA each base less of key makes four times the
// candidates, so among many entries a few short ones are worth a pass of their own.
void SplitBand(const ProfileCounts& counts, size_t family, Extent sizes, const LetterModel& letters,
               std::vector<GroupDraft>& bands) {
  const auto cost_if_cut_at = [&](size_t cut) {
    return CostAlone(DraftBand(counts, family, {sizes.begin, cut}), letters) +
           CostAlone(DraftBand(counts, family, {cut, sizes.end}), letters);
  };
  size_t best = sizes.begin;
  for (size_t cut = sizes.begin + 1; cut < sizes.end; ++cut) {
    if (cost_if_cut_at(cut) < cost_if_cut_at(best)) best = cut;
  }
  if (best == sizes.begin) return bands.push_back(DraftBand(counts, family, sizes));
  SplitBand(counts, family, {sizes.begin, best}, letters, bands);
  SplitBand(counts, family, {best, sizes.end}, letters, bands);
}

std::vector<GroupDraft> DraftBands(const ProfileCounts& counts, size_t family,
                                   const LetterModel& letters) {
  std::vector<GroupDraft> bands;
  for (size_t band = 0; band + 1 < kKeyBands.size(); ++band) {
    SplitBand(counts, family, {kKeyBands[band], kKeyBands[band + 1]}, letters, bands);
  }
  std::erase_if(bands, [](const GroupDraft& band) { return band.entries == 0; });
  return bands;
}

std::vector<GroupDraft> DraftGroups(ProfileCounts counts, const LetterModel& letters) {
  const GroupDraft rows = DraftBitRows(counts, letters);
  for (const uint16_t profile : rows.profiles) counts[profile] = 0;
  GroupDraft separate{GroupMethod::kSeparate};
  std::vector<GroupDraft> drafts;
  for (size_t family = 0; family < kFamilies; ++family) {
    const size_t first_of_family = drafts.size();
    for (const GroupDraft& draft : DraftBands(counts, family, letters)) {
      GroupDraft* host = nullptr;
      double cost = CostAlone(draft, letters);
      const auto consider = [&](GroupDraft& other, double cost_there) {
        if (cost_there > cost) return;
        host = &other;
        cost = cost_there;
      };
      if (drafts.size() > first_of_family) {
        GroupDraft& below = drafts.back();
        const KeyShape key = CheapestShape(below, letters);
        consider(below, PrefilterCost(below.entries + draft.entries, key, letters) -
                            PrefilterCost(below.entries, key, letters) +
                            VerificationCost(draft.entries, key.size, letters));
      }
      if (separate.entries + draft.entries <= kMaxSeparateEntries) {
        consider(separate, kSeparateCost * draft.entries);
      }
      if (host == nullptr) host = &drafts.emplace_back(GroupDraft{GroupMethod::kFiltered});
      for (const uint16_t profile : draft.profiles) host->Add(profile, counts[profile]);
    }
  }
  if (separate.entries > 0) drafts.push_back(separate);
  if (rows.entries > 0) drafts.push_back(rows);
  return drafts;
}

}  // namespace

absl::StatusOr<std::vector<GroupPlan>> PlanGroups(const EntryList& list,
                                                  const LetterModel& letters) {
  MPC_ASSIGN_OR_RETURN(auto profiles, Table<uint16_t>::Allocate(list.entries.size(), list.memory));
  ProfileCounts counts{};
  for (size_t number = 0; number < profiles.size(); ++number) {
    profiles[number] = ProfileOf(list.ElementsOf(number));
    ++counts[profiles[number]];
  }

  std::vector<GroupPlan> plans;
  std::array<size_t, kProfiles> plan_of{};
  for (const GroupDraft& draft : DraftGroups(counts, letters)) {
    for (const uint16_t profile : draft.profiles) plan_of[profile] = plans.size();
    MPC_ASSIGN_OR_RETURN(auto members, GroupMembers::Allocate(draft.entries, list.memory));
    plans.push_back({draft.method, CheapestShape(draft, letters), std::move(members)});
  }
  std::vector<size_t> filled(plans.size());
  for (size_t number = 0; number < profiles.size(); ++number) {
    const size_t plan = plan_of[profiles[number]];
    plans[plan].members[filled[plan]++] = number;
  }
  return plans;
}

}  // namespace mpcmatch
