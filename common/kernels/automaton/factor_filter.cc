#include "common/kernels/automaton/factor_filter.h"

#include <algorithm>
#include <utility>

#include <absl/strings/ascii.h>

#include "common/base/utf8.h"
#include "common/pattern/rewrites.h"

namespace mpcmatch {
namespace {

// With their ranges, so many fit the second-level cache.
constexpr size_t kMostHitsAtOnce = 8192;

// Of one letter.
constexpr size_t kMostCases = 4;

// The bit of `byte` in which the cases of a letter in UTF-8 may differ.
uint8_t CaseBitOf(uint8_t byte) { return IsUtf8Continuation(byte) ? 0x20 : 0x01; }

// `expression` with those bits left open, so that the cases of a letter are mostly one row.
Expression Blurred(const Expression& expression) {
  if (expression.is_set()) {
    CharacterSet set = expression.set();
    if (!set.code_points.empty()) {
      const bool is_a_letter = set.code_points.size() <= kMostCases && !set.HasNonAsciiByte();
      return is_a_letter ? Blurred(SpelledInUtf8(expression)) : expression;
    }
    ForEachByte(set.bytes & ByteRange(kFirstNonAscii, 0xFF),
                [&set](uint8_t byte) { set.bytes.set(byte ^ CaseBitOf(byte)); });
    return Expression::Set(std::move(set));
  }
  const bool has_cases =
      expression.kind() == Expression::Kind::kChoice && expression.parts().size() <= kMostCases;
  std::vector<Expression> parts;
  for (const Expression& part : expression.parts()) {
    Expression blurred = Blurred(part);
    if (!has_cases || std::ranges::count(parts, blurred) == 0) parts.push_back(std::move(blurred));
  }
  return expression.WithParts(std::move(parts));
}

// The symbol that accepts `bytes`, or some more. It may be a new one of `sets`.
Symbol SymbolAround(const ByteSet& bytes, const Alphabet::FoldTable& fold,
                    std::vector<ByteSet>& sets) {
  ByteSet folded;
  ForEachByte(bytes, [&](uint8_t byte) { folded.set(fold[byte]); });
  if (folded.count() == 1) return folded._Find_first();
  ByteSet accepted;
  for (int byte = 0; byte < 256; ++byte) accepted[byte] = folded[fold[byte]];
  if (accepted.all() || sets.size() == kMaxSets) return kAnySymbol;
  sets.push_back(accepted);
  return kFirstSetSymbol + sets.size() - 1;
}

}  // namespace

// A dictionary is quickest with literals. In Latin-1, Greek and Cyrillic, the cases of a letter
// differ in one bit of each of its two bytes at most.
FactorFilter::FactorFilter(const Alphabet::FoldTable& fold)
    : fold_(fold), folds_utf8_(fold['a'] == 'A') {
  for (int byte = kFirstNonAscii; byte < 256 && folds_utf8_; ++byte) {
    fold_[byte] = byte & ~CaseBitOf(byte);
  }
}

Factors FactorFilter::Choose(const Expression& expression, ChanceModel& model) const {
  if (folds_utf8_) return ChooseFactors(Blurred(expression), model);
  return ChooseFactors(expression, model);
}

void FactorFilter::Add(const Factors& factors) {
  if (factors.lead.longest > CandidateFinder::kHorizon) with_long_leads_.push_back(leads_.size());
  for (const std::vector<ByteSet>& row : factors.rows) {
    if (std::ranges::count(row, ByteSet()) > 0) continue;
    entries_.push_back(
        {static_cast<uint32_t>(row_sets_.size()), static_cast<uint32_t>(row.size())});
    owners_.push_back(leads_.size());
    for (const ByteSet& bytes : row) {
      row_sets_.push_back(set_numbers_.try_emplace(bytes, set_numbers_.size()).first->second);
    }
  }
  leads_.push_back(factors.lead);
}

// A dictionary is quickest with literals, and (?i) makes every letter a set.
void FactorFilter::FoldCaseIfRowsDo() {
  int letters = 0;
  for (int letter = 'a'; letter <= 'z'; ++letter) {
    letters += set_numbers_.count(ByteSet().set(letter).set(letter - 'a' + 'A'));
  }
  if (letters < 2) return;
  for (uint8_t& folded : fold_) folded = absl::ascii_toupper(folded);
}

absl::Status FactorFilter::Compile(const Histogram& histogram, MemoryBudget& memory) {
  if (entries_.empty()) return absl::OkStatus();
  FoldCaseIfRowsDo();
  std::vector<ByteSet> sets;
  std::vector<Symbol> symbols(set_numbers_.size());
  for (const auto& [bytes, number] : std::exchange(set_numbers_, {})) {
    symbols[number] = SymbolAround(bytes, fold_, sets);
  }
  alphabet_ = Alphabet(fold_, std::move(sets));
  elements_.reserve(row_sets_.size());
  for (const uint32_t number : std::exchange(row_sets_, {}))
    elements_.emplace_back(symbols[number]);
  planes_ = PlaneFilter::CompileIfQuicker(alphabet_, elements_, entries_, owners_, histogram);
  if (planes_) return absl::OkStatus();
  MPC_ASSIGN_OR_RETURN(dictionary_, Dictionary::Compile(alphabet_, elements_, std::move(entries_),
                                                        histogram, memory));
  return absl::OkStatus();
}

CandidateFinder::CandidateFinder(const FactorFilter& filter, const Passage& passage)
    : filter_(filter),
      passage_(passage),
      seam_begin_(
          std::max<int64_t>(passage.block_end() - (passage.is_left() ? kLongestFactor : 0), 0)) {}

int64_t CandidateFinder::Find(int64_t from, int64_t limit, std::vector<CandidateRange>& out) {
  if (filter_.owners_.empty()) return limit;
  const int64_t horizon = std::min(limit + kHorizon, passage_.end());
  scanned_ = std::max(scanned_, from);
  const size_t enough = out.size() + kMostHitsAtOnce;
  while (scanned_ < horizon && (out.size() < enough || scanned_ <= from + kHorizon)) {
    ScanTowards(horizon, from, out);
  }
  if (scanned_ < horizon) limit = scanned_ - kHorizon;
  if (scanned_ == passage_.end()) return limit;
  for (const uint32_t automaton : filter_.with_long_leads_) {
    AddStartsBefore(automaton, scanned_, scanned_, /*least_lead=*/0, from, out);
  }
  return limit;
}

void CandidateFinder::ScanTowards(int64_t horizon, int64_t from, std::vector<CandidateRange>& out) {
  const bool in_seam = scanned_ >= seam_begin_;
  if (in_seam && seam_.empty()) {
    seam_ = Cat(passage_.text().substr(seam_begin_), passage_.after().substr(0, kLeastOverlap));
    scanner_.reset();
  }
  const int64_t base = in_seam ? seam_begin_ : 0;
  const int64_t stop = in_seam ? horizon : std::min(horizon, seam_begin_);
  scanned_ = base + ListRuns(in_seam ? seam_ : passage_.text(), scanned_ - base, stop - base);
  for (const auto [automaton, first, last] : runs_) {
    AddStartsBefore(automaton, base + first, base + last, filter_.leads_[automaton].shortest, from,
                    out);
  }
}

// Fills `runs_` for some of the offsets in [from, limit), and says how far it came.
size_t CandidateFinder::ListRuns(std::string_view text, size_t from, size_t limit) {
  runs_.clear();
  if (filter_.planes_) return filter_.planes_->List(text, from, limit, kMostHitsAtOnce, runs_);
  if (!scanner_) scanner_.emplace(*filter_.dictionary_, text);
  hits_.clear();
  const size_t reached = scanner_->List(from, limit, kMostHitsAtOnce, hits_);
  for (const auto [start, entry] : hits_) runs_.push_back({filter_.owners_[entry], start, start});
  return reached;
}

// Adds the starts from `from` on that may lead to a factor at an offset from `first` to `last`.
inline void CandidateFinder::AddStartsBefore(uint32_t automaton, int64_t first, int64_t last,
                                             uint64_t least_lead, int64_t from,
                                             std::vector<CandidateRange>& out) {
  const Lead& lead = filter_.leads_[automaton];
  int64_t& given_until = given_until_[automaton];
  const int64_t floor =
      std::max<int64_t>({from, given_until, first - static_cast<int64_t>(lead.longest)});
  const int64_t end = last + 1 - least_lead;
  if (end <= floor) return;
  int64_t begin = std::max<int64_t>(first - least_lead, floor);
  while (begin > floor && lead.bytes[passage_.ByteAt(begin - 1)] && !passage_.IsBreak(begin - 1))
    --begin;
  given_until = end;
  if (!out.empty() && out.back().automaton == automaton && out.back().end == begin) {
    out.back().end = end;
  } else {
    out.push_back({automaton, begin, end});
  }
}

}  // namespace mpcmatch
