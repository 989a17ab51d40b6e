#include "common/kernels/scan/piece_matcher.h"

#include <algorithm>

#include "common/kernels/folded_runs.h"
#include "common/kernels/scan/scan_engine.h"

namespace mpcmatch {
namespace {

// The earliest end takes no more of the last run than it must, so a `+` there changes nothing.
bool HasFixedLength(std::span<const Element> elements) {
  const auto plus = std::ranges::find_if(elements, &Element::plus);
  return std::all_of(plus, elements.end(),
                     [&](Element element) { return element.symbol() == plus->symbol(); });
}

}  // namespace

PieceMatcher::PieceMatcher(const Alphabet& alphabet, std::span<const Element> elements,
                           const Histogram& histogram, MemoryBudget& memory)
    : alphabet_(&alphabet),
      elements_(elements),
      fixed_length_(HasFixedLength(elements)),
      program_(fixed_length_ ? CompileFixedScan(alphabet, elements, histogram, memory)
                             : CompilePlusScan(alphabet, elements, histogram, memory)) {}

PieceScanner::PieceScanner(const PieceMatcher& matcher, std::string_view text)
    : matcher_(&matcher), text_(text), engine_(matcher.program_->Start(text)) {}

PieceScanner::PieceScanner(PieceScanner&&) noexcept = default;
PieceScanner& PieceScanner::operator=(PieceScanner&&) noexcept = default;
PieceScanner::~PieceScanner() = default;

std::optional<Span> PieceScanner::Find(size_t from, size_t to) {
  if (from >= to || to - from < matcher_->size()) return std::nullopt;
  return engine_->Find(from, to);
}

void PieceScanner::List(size_t from, size_t limit, std::vector<Span>& out) {
  limit = std::min(limit, StartLimit());
  if (from < limit) engine_->List(from, limit, out);
}

uint64_t PieceScanner::Count(size_t from, size_t limit) {
  limit = std::min(limit, StartLimit());
  return from < limit ? engine_->Count(from, limit) : 0;
}

size_t PieceScanner::OpenEnd(size_t end) {
  if (end < open_run_.start || end > open_run_.end) {
    const Alphabet& alphabet = *matcher_->alphabet_;
    const bool grows =
        end < text_.size() && alphabet.Accepts(matcher_->elements_.back().symbol(), text_[end]);
    open_run_ = {end, grows ? FoldedRunEnd(alphabet, text_, end) : end};
  }
  return open_run_.end;
}

uint64_t PieceScanner::fallbacks() const { return engine_->fallbacks(); }

size_t PieceScanner::StartLimit() const {
  return text_.size() + 1 - std::min(matcher_->size(), text_.size() + 1);
}

}  // namespace mpcmatch
