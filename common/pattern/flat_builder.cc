#include "common/pattern/flat_builder.h"

#include <algorithm>

#include "common/base/utf8.h"
#include "common/pattern/letters.h"
#include "common/pattern/tree_codec.h"

namespace mpcmatch {
namespace {

constexpr size_t kBufferedElements = 256 * kKiB;

absl::Status NotFlat() { return absl::UnimplementedError("the pattern is not flat"); }

absl::Status NotOfOneLength(const PatternOptions& options) {
  return absl::InvalidArgumentError(Cat(
      options.tolerance.Flag(),
      " takes only patterns of one length, made of bytes, ?, sets and {n}; ",
      "give each length or alternative as a pattern of its own, or use -F if it is literal",
      options.syntax == Syntax::kRegex
          ? "; with -E, . and [^x] take a character of 1 to 4 bytes, so drop -E and write ? or [^x]"
          : ""));
}

absl::Status CheckCore(uint64_t size, const Tolerance& tolerance) {
  if (tolerance.Suits(size)) return absl::OkStatus();
  const uint64_t exact = uint64_t{tolerance.exact_prefix} + tolerance.exact_suffix;
  return absl::InvalidArgumentError(Cat(tolerance.Flag(), " ", tolerance.most,
                                        " must be less than the number of elements that ",
                                        "may differ, which is ", size - std::min(size, exact),
                                        exact > 0 ? " beside the exact prefix and suffix" : ""));
}

bool EndsInOpenRun(std::span<const Element> piece) {
  for (auto element = piece.rbegin(); element != piece.rend(); ++element) {
    if (element->symbol() != piece.back().symbol()) return false;
    if (element->plus()) return true;
  }
  return false;
}

}  // namespace

FlatBuilder::FlatBuilder(const PatternOptions& options, Mode mode)
    : options_(options),
      builds_(mode == Mode::kBuild),
      folds_unicode_(Letters(options, /*minus=*/false).folds_unicode()),
      elements_(options.spool_folder) {
  const Letters plus(options, /*minus=*/false);
  symbols_[ByteSet().set()] = kAnySymbol;
  for (int byte = 0; byte < 256; ++byte) {
    fold_[byte] = plus.Fold(byte);
    symbols_[plus.Exact(static_cast<uint8_t>(byte))] = fold_[byte];
  }
  for (const bool minus : {false, true}) {
    if (minus && (!builds_ || options.strands == Strands::kPlus)) break;
    const Letters letters(options, minus);
    for (int byte = 0; byte < 256; ++byte)
      symbol_of_[minus][byte] = *SymbolFor(letters.Written(byte));
    if (options.syntax == Syntax::kWildcard) symbol_of_[minus]['?'] = kAnySymbol;
  }
}

void FlatBuilder::StartPattern(bool minus, bool backwards) {
  minus_ = minus;
  backwards_ = backwards;
  stars_ = 0;
  pieces_.clear();
  piece_ = {.begin = element_count_};
}

absl::StatusOr<Symbol> FlatBuilder::SymbolFor(const ByteSet& bytes) {
  if (const auto known = symbols_.find(bytes); known != symbols_.end()) return known->second;
  if (sets_.size() == kMaxSets) {
    return absl::InvalidArgumentError(Cat("past the limit of ", kMaxSets, " different sets"));
  }
  sets_.push_back(bytes);
  return symbols_[bytes] = kFirstSetSymbol + sets_.size() - 1;
}

absl::Status FlatBuilder::CountPattern() {
  if (++pattern_count_ <= kMaxPatterns) return absl::OkStatus();
  return absl::InvalidArgumentError(Cat("past the limit of ", kMaxPatterns, " patterns"));
}

absl::Status FlatBuilder::Grow(uint64_t count) {
  if (!builds_ && count > kMaxPatternSize - piece_.end()) {
    return absl::InvalidArgumentError(
        Cat("past the limit of ", FormatSize(kMaxPatternSize),
            pattern_count_ == 0 ? " for a pattern with its repeats written out"
                                : " for all patterns with their repeats written out"));
  }
  piece_.size += count;
  return absl::OkStatus();
}

void FlatBuilder::Note(Symbol symbol) {
  piece_.has_any |= symbol == kAnySymbol;
  piece_.has_set |= symbol > kAnySymbol;
}

absl::Status FlatBuilder::AddBytes(const ByteSet& bytes, Counts counts) {
  const bool plus = !counts.exact();
  if (plus && options_.tolerance.IsGiven()) return NotOfOneLength(options_);
  if (counts.min == 0 || (plus && counts.bounded())) return NotFlat();
  if (plus && (!symbols_.contains(bytes) || symbols_[bytes] >= kAnySymbol)) return NotFlat();
  MPC_ASSIGN_OR_RETURN(const Symbol symbol, SymbolFor(bytes));
  uint64_t count = counts.min;
  if (builds_) {
    const uint64_t written = piece_.end() - element_count_;
    count = std::min(count, cut_after_ - std::min(written, cut_after_) + 1);
    elements_cut_ += counts.min - count;
  }
  MPC_RETURN_IF_ERROR(Grow(count));
  Note(symbol);
  piece_.has_plus |= plus;
  if (!builds_) return absl::OkStatus();
  while (count > 0) {
    MPC_RETURN_IF_ERROR(MakeRoom());
    const size_t part = std::min(count, kBufferedElements);
    buffer_.insert(buffer_.end(), part, Element(symbol));
    count -= part;
  }
  buffer_.back() = Element(symbol, plus);
  return absl::OkStatus();
}

absl::Status FlatBuilder::AddExpression(Expression /*expression*/, Counts /*counts*/) {
  return NotFlat();
}

absl::Status FlatBuilder::AddText(std::string_view text) {
  // The cases of a letter beyond ASCII may differ in several bytes.
  if (folds_unicode_ && !IsAsciiOnly(text)) return NotFlat();
  MPC_RETURN_IF_ERROR(Grow(text.size()));
  if (options_.iupac) {
    for (const uint8_t byte : text) Note(SymbolOf(byte));
  } else if (!piece_.has_any && text.find('?') != std::string_view::npos) {
    Note(SymbolOf('?'));
  }
  while (builds_ && !text.empty()) {
    MPC_RETURN_IF_ERROR(MakeRoom());
    const std::string_view part = text.substr(0, kBufferedElements);
    buffer_.resize(buffer_.size() + part.size());
    std::ranges::transform(part, buffer_.end() - part.size(),
                           [this](uint8_t byte) { return Element(SymbolOf(byte)); });
    text.remove_prefix(part.size());
  }
  return absl::OkStatus();
}

absl::Status FlatBuilder::AddStar() {
  if (options_.tolerance.IsGiven()) return NotOfOneLength(options_);
  if (++stars_ > kMaxStars) {
    return absl::InvalidArgumentError(Cat("past the limit of ", kMaxStars, " stars"));
  }
  return ClosePiece();
}

absl::Status FlatBuilder::ClosePiece() {
  if (piece_.size == 0) return absl::OkStatus();
  if (piece_.is_mixed() && piece_.size > kMaxMixedPieceSize) return NotFlat();
  if (!builds_ && piece_count_ + pieces_.size() == kMaxPieces) {
    return absl::InvalidArgumentError(
        Cat("past the limit of ", kMaxPieces, " pieces between stars in all patterns"));
  }
  piece_.minus = minus_;
  pieces_.push_back(piece_);
  piece_ = {.begin = piece_.end()};
  return absl::OkStatus();
}

absl::Status FlatBuilder::MakeRoom() {
  if (buffer_.size() < kBufferedElements) return absl::OkStatus();
  if (backwards_ && !unreversed_) unreversed_.emplace(options_.spool_folder);
  absl::Status status = (backwards_ ? *unreversed_ : elements_).Append(AsBytes(buffer_));
  buffer_.clear();
  return status;
}

absl::Status FlatBuilder::StoreReversed(std::span<const Element> elements) {
  while (!elements.empty()) {
    const std::span tail = elements.last(std::min(elements.size(), kBufferedElements));
    buffer_.assign(tail.rbegin(), tail.rend());
    MPC_RETURN_IF_ERROR(elements_.Append(AsBytes(buffer_)));
    elements = elements.first(elements.size() - tail.size());
  }
  return absl::OkStatus();
}

absl::Status FlatBuilder::StoreElements() {
  if (backwards_) std::ranges::reverse(buffer_);
  MPC_RETURN_IF_ERROR(elements_.Append(AsBytes(buffer_)));
  if (unreversed_) {
    MPC_ASSIGN_OR_RETURN(const Spool::Contents earlier, std::move(*unreversed_).Finish());
    unreversed_.reset();
    MPC_RETURN_IF_ERROR(StoreReversed(AsElements(earlier.bytes)));
  }
  buffer_.clear();
  return absl::OkStatus();
}

absl::Status FlatBuilder::EndPattern() {
  MPC_RETURN_IF_ERROR(ClosePiece());
  if (pieces_.empty()) {
    return absl::InvalidArgumentError(
        stars_ == 0 ? "the pattern is empty; give at least one byte to look for"
                    : "the pattern is empty but for '*'; add a byte, or write '?' for any one");
  }
  MPC_RETURN_IF_ERROR(CheckCore(SizeOf(pieces_), options_.tolerance));
  element_count_ = pieces_.back().end();
  piece_count_ += pieces_.size();
  if (!builds_) return CountPattern();
  if (backwards_) {
    const uint64_t begin = pieces_.front().begin;
    const uint64_t end = pieces_.back().end();
    for (Piece& piece : pieces_) piece.begin = begin + (end - piece.end());
    std::ranges::reverse(pieces_);
  }
  pieces_.back().last = true;
  set_.pieces.insert(set_.pieces.end(), pieces_.begin(), pieces_.end());
  set_.first_pieces.push_back(set_.pieces.size());
  return StoreElements();
}

absl::Status FlatBuilder::AddTree(const PatternTree& tree) {
  if (options_.tolerance.IsGiven()) return NotOfOneLength(options_);
  std::string encoded;
  EncodeTree(tree, encoded);
  if (builds_) {
    set_.AddTree(encoded);
    return absl::OkStatus();
  }
  tree_bytes_ += encoded.size();
  if (tree_bytes_ <= kMaxTreeBytes) return CountPattern();
  return absl::InvalidArgumentError(Cat("past the limit of ", FormatSize(kMaxTreeBytes),
                                        " for all patterns that need an automaton"));
}

absl::StatusOr<PatternSet> FlatBuilder::Finish() && {
  MPC_ASSIGN_OR_RETURN(const Spool::Contents contents, std::move(elements_).Finish());
  set_.alphabet = Alphabet(fold_, std::move(sets_));
  set_.elements = AsElements(contents.bytes);
  set_.storage = contents.storage;
  for (Piece& piece : set_.pieces) {
    piece.open_end = piece.last && piece.has_plus &&
                     EndsInOpenRun(set_.elements.subspan(piece.begin, piece.size));
  }
  return std::move(set_);
}

}  // namespace mpcmatch
