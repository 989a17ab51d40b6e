#include "common/kernels/automaton/plane_filter.h"

#include <algorithm>
#include <bit>
#include <string>

namespace mpcmatch {
namespace {

// In cycles for 32 bytes of text, as measured with AVX2.
constexpr double kCostOfPlane = 3.5;
constexpr double kCostOfPlace = 0.35;
constexpr double kCostOfBitProbe = 1;
constexpr double kCostOfTableProbe = 3;
// For a text in which every start is a hit. A dictionary lists them one by one, and planes in runs.
constexpr double kCostOfAllHits = 1500;

// Beyond this, a dictionary no longer scans for each row alone.
constexpr size_t kMostPlaneRows = 32;

double CostOfProbes(const ProbeSet& set) {
  double cost = 0;
  for (const Probe& probe : std::span(set.probes).first(set.lead)) {
    cost += probe.by_table ? kCostOfTableProbe : kCostOfBitProbe;
  }
  return cost;
}

void AppendRuns(uint32_t automaton, const Plane& starts, size_t from, size_t count,
                std::vector<FactorRun>& out) {
  for (size_t base = 0; base < count; base += 64) {
    uint64_t bits = starts.words[base / 64];
    if (count - base < 64) bits &= (uint64_t{1} << (count - base)) - 1;
    while (bits != 0) {
      const int first = std::countr_zero(bits);
      const auto offset = static_cast<uint32_t>(from + base + first);
      out.push_back({automaton, offset, offset + std::countr_one(bits >> first) - 1});
      bits &= bits + (uint64_t{1} << first);
    }
  }
}

}  // namespace

std::optional<PlaneFilter> PlaneFilter::CompileIfQuicker(const Alphabet& alphabet,
                                                         std::span<const Element> elements,
                                                         std::span<const Dictionary::Entry> entries,
                                                         std::span<const uint32_t> owners,
                                                         const Histogram& histogram) {
  if (entries.size() > kMostPlaneRows) return std::nullopt;
  const ByteFrequencies frequencies(histogram);
  PlaneFilter filter;
  std::vector<Symbol> symbols;  // By plane.
  double saved = 0;
  for (size_t i = 0; i < entries.size(); ++i) {
    if (i == 0 || owners[i] != owners[i - 1]) filter.owners_.push_back({owners[i]});
    Row& row = filter.owners_.back().rows.emplace_back();
    const std::span own = elements.subspan(entries[i].begin, entries[i].size);
    double chance = 1;
    for (size_t offset = 0; offset < own.size(); ++offset) {
      const std::string members = MembersOf(alphabet, own[offset].symbol());
      const double share = frequencies.Of(members);
      if (share > kCommonestTestedShare) continue;
      chance *= share;
      const size_t plane = std::ranges::find(symbols, own[offset].symbol()) - symbols.begin();
      if (plane == kMostPlanes) return std::nullopt;
      if (plane == symbols.size()) {
        symbols.push_back(own[offset].symbol());
        filter.planes_.push_back(ProbeFor(members));
      }
      row.push_back({static_cast<uint8_t>(plane), static_cast<uint8_t>(offset)});
    }
    // Texts have runs, so places that lie apart rule out the most.
    std::ranges::stable_sort(row, {}, [](Place place) { return place.offset % 4; });
    saved += CostOfProbes(ChooseProbes(alphabet, own, histogram)) + chance * kCostOfAllHits -
             row.size() * kCostOfPlace;
  }
  return saved > symbols.size() * kCostOfPlane ? std::optional(filter) : std::nullopt;
}

size_t PlaneFilter::List(std::string_view text, size_t from, size_t limit, size_t max_runs,
                         std::vector<FactorRun>& out) const {
  std::array<Plane, kMostPlanes> planes{};
  Plane starts;
  const size_t enough = out.size() + max_runs;
  do {
    // Loads that straddle cache lines cost double, so the first window ends where one does.
    const size_t skew = reinterpret_cast<uintptr_t>(text.data() + from) % 64;
    const size_t count = std::min(limit - from, skew == 0 ? kWindow : 64 - skew);
    const size_t words = (count + 63) / 64;
    FillPlanes(planes_, text.substr(from), words + 1, planes.data());
    for (const auto& [automaton, rows] : owners_) {
      if (MatchRows(rows, planes.data(), words, starts))
        AppendRuns(automaton, starts, from, count, out);
    }
    from += count;
  } while (from < limit && out.size() < enough);
  return from;
}

}  // namespace mpcmatch
