#include "common/kernels/dictionary/dictionary.h"

#include <algorithm>
#include <utility>

#include "common/kernels/dictionary/bit_rows.h"
#include "common/kernels/dictionary/entry_group.h"
#include "common/kernels/dictionary/filtered_group.h"
#include "common/kernels/dictionary/grouping.h"
#include "common/kernels/dictionary/hit_order.h"
#include "common/kernels/dictionary/letter_model.h"
#include "common/kernels/dictionary/separate_group.h"

namespace mpcmatch {
namespace {

// So many hits stay in the second-level cache while they are sorted.
constexpr size_t kMaxWindowHits = size_t{64} * 1024;

absl::StatusOr<std::unique_ptr<const EntryGroup>> CompileGroup(const EntryList& list,
                                                               GroupPlan plan,
                                                               const LetterModel& letters) {
  if (plan.method == GroupMethod::kSeparate) return CompileSeparateGroup(list, plan.members);
  if (plan.method == GroupMethod::kBitRows) return CompileBitRows(list, std::move(plan.members));
  return CompileFilteredGroup(list, std::move(plan.members), plan.key, letters);
}

}  // namespace

Dictionary::Dictionary(std::vector<Entry> entries, MemoryBudget::Reservation reservation)
    : reservation_(std::move(reservation)), entries_(std::move(entries)) {}

Dictionary::~Dictionary() = default;

absl::StatusOr<std::unique_ptr<const Dictionary>> Dictionary::Compile(
    const Alphabet& alphabet, std::span<const Element> elements, std::vector<Entry> entries,
    const Histogram& histogram, MemoryBudget& memory, Hits hits) {
  MPC_ASSIGN_OR_RETURN(auto reservation, memory.Reserve(entries.capacity() * sizeof(Entry)));
  std::unique_ptr<Dictionary> dictionary(
      new Dictionary(std::move(entries), std::move(reservation)));
  const EntryList list{alphabet, elements, dictionary->entries_, histogram, memory, hits};
  const LetterModel letters(list);
  MPC_ASSIGN_OR_RETURN(std::vector<GroupPlan> plans, PlanGroups(list, letters));
  for (GroupPlan& plan : plans) {
    MPC_ASSIGN_OR_RETURN(auto group, CompileGroup(list, std::move(plan), letters));
    dictionary->groups_.push_back(std::move(group));
  }
  return dictionary;
}

DictionaryScanner::DictionaryScanner(const Dictionary& dictionary, std::string_view text)
    : text_size_(text.size()), window_size_(kMaxWindowStarts) {
  scanners_.reserve(dictionary.groups_.size());
  for (const auto& group : dictionary.groups_) scanners_.push_back(group->Start(text));
}

DictionaryScanner::DictionaryScanner(DictionaryScanner&&) noexcept = default;
DictionaryScanner& DictionaryScanner::operator=(DictionaryScanner&&) noexcept = default;
DictionaryScanner::~DictionaryScanner() = default;

size_t DictionaryScanner::List(size_t from, size_t limit, size_t max_hits,
                               std::vector<DictionaryHit>& out) {
  const auto first_from = [&](size_t start) {
    return std::ranges::lower_bound(window_hits_, start, {}, &DictionaryHit::start);
  };
  size_t room = std::max<size_t>(max_hits, 1);
  for (const size_t end = std::min(limit, text_size_); from < end; from = window_to_) {
    if (from < window_from_ || from >= window_to_) FillWindow(from, end);
    const auto first = first_from(from);
    const auto last = first_from(end);
    if (std::cmp_greater_equal(last - first, room)) {
      const size_t reached = first[room - 1].start + size_t{1};
      out.insert(out.end(), first, first_from(reached));
      return reached;
    }
    out.insert(out.end(), first, last);
    room -= last - first;
  }
  return limit;
}

uint64_t DictionaryScanner::fallbacks() const {
  uint64_t count = 0;
  for (const auto& scanner : scanners_) count += scanner->fallbacks();
  return count;
}

// A try that fails has cost about as much as the hits that made it fail, and those are still to be
// listed. It shrinks the window eightfold, so the same hits fail at most six tries.
void DictionaryScanner::FillWindow(size_t from, size_t limit) {
  size_t size = std::min(window_size_, limit - from);
  while (!TryWindow(from, from + size, size == 1 ? SIZE_MAX : kMaxWindowHits)) {
    window_size_ = size = (size + 7) / 8;
  }
  window_from_ = from;
  window_to_ = from + size;
  if (size == window_size_ && window_hits_.size() < kMaxWindowHits / 4) {
    window_size_ = std::min(2 * size, kMaxWindowStarts);
  }
}

bool DictionaryScanner::TryWindow(size_t from, size_t to, size_t max_hits) {
  window_hits_.clear();
  for (const auto& scanner : scanners_) {
    const size_t earlier = window_hits_.size();
    scanner->List(from, to, max_hits, window_hits_);
    if (window_hits_.size() > max_hits) return false;
    if (!scanner->lists_in_order()) SortHits(std::span(window_hits_).subspan(earlier), from, to);
    std::ranges::inplace_merge(window_hits_, window_hits_.begin() + earlier);
  }
  return true;
}

}  // namespace mpcmatch
