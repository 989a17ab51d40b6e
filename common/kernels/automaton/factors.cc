#include "common/kernels/automaton/factors.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>
#include <optional>
#include <span>
#include <utility>

#include "common/kernels/automaton/plane_filter.h"
#include "common/kernels/scan/probes.h"

namespace mpcmatch {
namespace {

// Costs are in scans of one byte for one row. Finding a hit's starts takes about a thousand of
// those, and the automaton a few hundred for each start.
constexpr double kCostOfHit = 800;
constexpr double kCostOfStart = 200;
// A dictionary takes about as long for any more rows as for so many.
constexpr double kRowsScannedApart = 8;
constexpr double kScansPerPlane = 0.4;
constexpr double kScansPerPlace = 0.04;
// A lead that could be any length is as long as a line, typically.
constexpr double kLongestLikelyLead = 1000;

// Later copies of a group hold nothing that the first ones do not.
constexpr uint32_t kMostCopiesRead = 4;

// Far more than it takes to find a rare factor.
constexpr size_t kMostStretchesTried = 256;

// Copies of something. A pattern is read as a row of these.
struct Stretch {
  const Expression* body;
  Counts counts;

  bool is_one_set() const { return body->is_set() && counts == Counts(); }
};

void AppendStretches(const Expression& node, std::vector<Stretch>& stretches) {
  if (node.kind() == Expression::Kind::kSequence) {
    for (const Expression& part : node.parts()) AppendStretches(part, stretches);
  } else if (node.kind() != Expression::Kind::kRepeat) {
    if (node.longest() > 0) stretches.push_back({&node, {}});
  } else {
    Counts rest = node.counts();
    const uint32_t read = node.body().is_set() ? 0 : std::min(rest.min, kMostCopiesRead);
    for (uint32_t copy = 0; copy < read; ++copy) AppendStretches(node.body(), stretches);
    rest = {rest.min - read, rest.bounded() ? rest.max - read : rest.max};
    if (rest.max > 0) stretches.push_back({&node.body(), rest});
  }
}

Lead Then(const Lead& first, const Lead& second) {
  return {SumOfSizes(first.shortest, second.shortest), SumOfSizes(first.longest, second.longest),
          first.bytes | second.bytes};
}

Lead LeadOf(const Stretch& stretch) {
  const auto& [body, counts] = stretch;
  Lead lead{ProductOfSizes(body->shortest(), counts.min),
            counts.bounded() ? ProductOfSizes(body->longest(), counts.max) : Expression::kEndless};
  body->HasSet([&lead](const CharacterSet& set) { return (lead.bytes |= BytesIn(set)).all(); });
  return lead;
}

// Tries factors that begin at each stretch, and keeps the cheapest.
class FactorSearch {
 public:
  explicit FactorSearch(ChanceModel& model) : model_(model) {}

  std::optional<Factors> Run(const Expression& node) && {
    std::vector<Stretch> stretches;
    AppendStretches(node, stretches);
    Lead lead;
    for (size_t i = 0; i < std::min(stretches.size(), kMostStretchesTried);
         lead = Then(lead, LeadOf(stretches[i++]))) {
      const auto [body, counts] = stretches[i];
      // A factor that begins a little earlier in a literal is as good.
      if (i % (kLongestFactor / 2) != 0 && stretches[i - 1].is_one_set() &&
          stretches[i].is_one_set())
        continue;
      if (counts.min == 0) continue;
      const std::span rest = std::span(stretches).subspan(i + 1);
      TryFrom(lead, stretches[i], rest);
      if (!counts.exact()) {
        // The last copies of a repeat are next to what follows it.
        const Counts earlier = {0, counts.bounded() ? counts.max - counts.min : counts.max};
        TryFrom(Then(lead, LeadOf({body, earlier})), {body, {counts.min, counts.min}}, rest);
      }
      if (body->kind() == Expression::Kind::kChoice) TryInside(lead, *body);
    }
    return std::move(best_);
  }

 private:
  void TryFrom(const Lead& lead, const Stretch& first, std::span<const Stretch> rest) {
    GrowingRows rows(1);
    const auto grow = [&](const Stretch& stretch) {
      // More rows may cost more than they save, so those before a choice are a candidate too.
      const uint32_t least = stretch.counts.min;
      if (stretch.body->shortest() != stretch.body->longest() || !stretch.body->is_set())
        Try(lead, rows);
      GrowByCopies(rows, *stretch.body, {least, least});
      if (stretch.counts.exact()) return;
      Try(lead, rows);
      GrowByCopies(rows, *stretch.body, {0, stretch.counts.max - least});
    };
    grow(first);
    for (size_t i = 0; i < std::min(rest.size(), 2 * kLongestFactor) && !AllClosed(rows); ++i)
      grow(rest[i]);
    Try(lead, rows);
  }

  // The best factors of each alternative, together.
  void TryInside(const Lead& before, const Expression& choice) {
    Factors all{.lead = {.shortest = Expression::kEndless}};
    for (const Expression& part : choice.parts()) {
      std::optional<Factors> own = FactorSearch(model_).Run(part);
      if (!own) return;
      std::ranges::move(own->rows, std::back_inserter(all.rows));
      all.lead = {std::min(all.lead.shortest, own->lead.shortest),
                  std::max(all.lead.longest, own->lead.longest), all.lead.bytes | own->lead.bytes};
    }
    all.lead = Then(before, all.lead);
    Keep(std::move(all));
  }

  void Try(const Lead& lead, const GrowingRows& rows) {
    Factors factors{.lead = lead};
    for (const GrowingRow& row : rows) {
      if (row.sets.empty()) return;
      // Two ways may have been closed before they parted.
      if (std::ranges::count(factors.rows, row.sets) == 0) factors.rows.push_back(row.sets);
    }
    Keep(std::move(factors));
  }

  void Keep(Factors factors) {
    const Lead& lead = factors.lead;
    const double run = 1 / std::max(1 - model_.ShareOf(lead.bytes), 1 / kLongestLikelyLead);
    const double starts = std::min(lead.longest - lead.shortest + 1.0, run);
    double hits = 0;
    for (const std::vector<ByteSet>& row : factors.rows) hits += model_.ChanceOf(row);
    const double cost = model_.share_of_scan() * CostOfScan(factors.rows) + hits * kCostOfHit +
                        std::min(hits * starts, 1.0) * kCostOfStart;
    if (cost >= best_cost_) return;
    best_cost_ = cost;
    best_ = std::move(factors);
  }

  double CostOfScan(const std::vector<std::vector<ByteSet>>& rows) {
    // Many rows are searched for together.
    const double by_dictionary =
        std::min<double>(rows.size(), kRowsScannedApart + std::log2(rows.size() + 1));
    if (rows.size() == 1) return by_dictionary;
    std::vector<ByteSet> planes;
    size_t places = 0;
    for (const std::vector<ByteSet>& row : rows) {
      for (const ByteSet& bytes : row) {
        if (model_.ShareOf(bytes) > PlaneFilter::kCommonestTestedShare) continue;
        ++places;
        if (std::ranges::count(planes, bytes) == 0) planes.push_back(bytes);
        if (planes.size() > PlaneFilter::kMostPlanes) return by_dictionary;
      }
    }
    return std::min(by_dictionary, 1 + planes.size() * kScansPerPlane + places * kScansPerPlace);
  }

  ChanceModel& model_;
  std::optional<Factors> best_;
  double best_cost_ = std::numeric_limits<double>::infinity();
};

}  // namespace

ChanceModel::ChanceModel(const Histogram& histogram, size_t patterns)
    : histogram_(histogram), share_of_scan_(std::min(1.0, kRowsScannedApart / patterns)) {
  // In DNA, neighbouring letters say little about each other. In other texts they say much: a word
  // is far commoner than its letters would make it.
  constexpr double kExponentForWords = 0.6;
  Histogram sorted = histogram;
  std::ranges::sort(sorted, std::greater());
  const double commonest = std::accumulate(sorted.begin(), sorted.begin() + 10, 0.0);
  exponent_ =
      commonest > 0.99 * std::accumulate(sorted.begin(), sorted.end(), 0.0) ? 1 : kExponentForWords;
}

double ChanceModel::ShareOf(const ByteSet& bytes) {
  const auto [entry, is_new] = shares_.try_emplace(bytes);
  if (is_new) entry->second = ByteFrequencies(histogram_).Of(MembersOf(bytes));
  return entry->second;
}

double ChanceModel::ChanceOf(std::span<const ByteSet> row) {
  double product = 1;
  double rarest = 1;
  for (const ByteSet& bytes : row) {
    const double share = ShareOf(bytes);
    product *= share;
    rarest = std::min(rarest, share);
  }
  return rarest == 0 ? 0 : rarest * std::pow(product / rarest, exponent_);
}

Factors ChooseFactors(const Expression& expression, ChanceModel& model) {
  // Any byte is a factor of every match.
  return FactorSearch(model).Run(expression).value_or(Factors{.rows = {{ByteSet().set()}}});
}

}  // namespace mpcmatch
