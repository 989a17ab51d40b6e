#include "common/pattern/builder.h"

#include <algorithm>

#include <absl/strings/ascii.h>

#include "common/pattern/nucleotides.h"

namespace mpcmatch {
namespace {

constexpr size_t kBufferedElements = 256 * kKiB;

uint8_t FoldByte(uint8_t byte, const PatternOptions& options) {
  if (options.ignore_case) byte = absl::ascii_toupper(byte);
  // On the minus strand, the complement of A is T in DNA and U in RNA.
  const bool nucleotides = options.iupac || options.strands != Strands::kPlus;
  if (nucleotides && (byte == 'U' || byte == 'u')) byte += 'T' - 'U';
  return byte;
}

bool EndsInOpenRun(std::span<const Element> piece) {
  for (auto element = piece.rbegin(); element != piece.rend(); ++element) {
    if (element->symbol() != piece.back().symbol()) return false;
    if (element->plus()) return true;
  }
  return false;
}

}  // namespace

PatternBuilder::PatternBuilder(const PatternOptions& options, Mode mode)
    : options_(options), builds_(mode == Mode::kBuild), elements_(options.spool_folder) {
  for (int byte = 0; byte < 256; ++byte) {
    fold_[byte] = FoldByte(byte, options);
    group_[fold_[byte]].set(byte);
  }
  symbols_[ByteSet().set()] = kAnySymbol;
  for (int byte = 0; byte < 256; ++byte) symbols_[group_[fold_[byte]]] = fold_[byte];
  for (const bool minus : {false, true}) {
    if (minus && (!builds_ || options.strands == Strands::kPlus)) break;
    minus_ = minus;
    for (int byte = 0; byte < 256; ++byte) symbol_of_[minus][byte] = *SymbolFor(BytesOf(byte));
    if (options.syntax == Syntax::kWildcard) symbol_of_[minus]['?'] = kAnySymbol;
  }
}

void PatternBuilder::StartPattern(bool minus) {
  minus_ = minus;
  stars_ = 0;
  pieces_.clear();
}

Symbol PatternBuilder::ExactSymbolOf(uint8_t byte) const {
  return fold_[minus_ ? Complement(byte) : byte];
}

ByteSet PatternBuilder::ExactBytesOf(uint8_t byte) const { return group_[ExactSymbolOf(byte)]; }

ByteSet PatternBuilder::BytesOf(uint8_t byte) const {
  if (!options_.iupac || BasesOf(byte) == 0) return ExactBytesOf(byte);
  const uint8_t first = absl::ascii_islower(byte) ? 'a' : 'A';
  ByteSet bytes;
  for (int letter = first; letter < first + 26; ++letter) {
    const uint8_t bases = BasesOf(letter);
    if (bases != 0 && (bases & ~BasesOf(byte)) == 0) bytes |= ExactBytesOf(letter);
  }
  return bytes;
}

absl::StatusOr<Symbol> PatternBuilder::SymbolFor(const ByteSet& bytes) {
  if (const auto known = symbols_.find(bytes); known != symbols_.end()) return known->second;
  if (sets_.size() == kMaxSets) {
    return absl::InvalidArgumentError(Cat("past the limit of ", kMaxSets, " different sets"));
  }
  sets_.push_back(bytes);
  return symbols_[bytes] = kFirstSetSymbol + sets_.size() - 1;
}

absl::Status PatternBuilder::Grow(uint64_t count) {
  if (!builds_ && count > kMaxPatternSize - piece_.end()) {
    return absl::InvalidArgumentError(
        Cat("past the limit of ", FormatSize(kMaxPatternSize),
            pattern_count_ == 0 ? " for a pattern with its repeats written out"
                                : " for all patterns with their repeats written out"));
  }
  piece_.size += count;
  return absl::OkStatus();
}

void PatternBuilder::Note(Symbol symbol) {
  piece_.has_any |= symbol == kAnySymbol;
  piece_.has_set |= symbol > kAnySymbol;
}

absl::Status PatternBuilder::Add(Symbol symbol, uint64_t count, bool plus) {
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

absl::Status PatternBuilder::AddBytes(std::string_view bytes) {
  MPC_RETURN_IF_ERROR(Grow(bytes.size()));
  if (options_.iupac) {
    for (const uint8_t byte : bytes) Note(SymbolOf(byte));
  } else if (!piece_.has_any && bytes.find('?') != std::string_view::npos) {
    Note(SymbolOf('?'));
  }
  while (builds_ && !bytes.empty()) {
    MPC_RETURN_IF_ERROR(MakeRoom());
    const std::string_view part = bytes.substr(0, kBufferedElements);
    buffer_.resize(buffer_.size() + part.size());
    std::ranges::transform(part, buffer_.end() - part.size(),
                           [this](uint8_t byte) { return Element(SymbolOf(byte)); });
    bytes.remove_prefix(part.size());
  }
  return absl::OkStatus();
}

absl::Status PatternBuilder::AddStar() {
  if (++stars_ > kMaxStars) {
    return absl::InvalidArgumentError(Cat("past the limit of ", kMaxStars, " stars"));
  }
  return ClosePiece();
}

absl::Status PatternBuilder::ClosePiece() {
  if (piece_.size == 0) return absl::OkStatus();
  if (piece_.is_mixed() && piece_.size > kMaxMixedPieceSize) {
    return absl::InvalidArgumentError(
        Cat("the piece that ends here mixes '+' with '?' or sets and has ", piece_.size,
            " elements, past the limit of ", kMaxMixedPieceSize, "; shorten it, or drop one kind"));
  }
  if (!builds_ && ++piece_count_ > kMaxPieces) {
    return absl::InvalidArgumentError(
        Cat("past the limit of ", kMaxPieces, " pieces between stars in all patterns"));
  }
  pieces_.push_back(piece_);
  piece_ = {.begin = piece_.end()};
  return absl::OkStatus();
}

absl::Status PatternBuilder::MakeRoom() {
  if (buffer_.size() < kBufferedElements) return absl::OkStatus();
  if (minus_ && !unreversed_) unreversed_.emplace(options_.spool_folder);
  absl::Status status = (minus_ ? *unreversed_ : elements_).Append(AsBytes(buffer_));
  buffer_.clear();
  return status;
}

absl::Status PatternBuilder::StoreReversed(std::span<const Element> elements) {
  while (!elements.empty()) {
    const std::span tail = elements.last(std::min(elements.size(), kBufferedElements));
    buffer_.assign(tail.rbegin(), tail.rend());
    MPC_RETURN_IF_ERROR(elements_.Append(AsBytes(buffer_)));
    elements = elements.first(elements.size() - tail.size());
  }
  return absl::OkStatus();
}

absl::Status PatternBuilder::StoreElements() {
  if (minus_) std::ranges::reverse(buffer_);
  MPC_RETURN_IF_ERROR(elements_.Append(AsBytes(buffer_)));
  if (unreversed_) {
    MPC_ASSIGN_OR_RETURN(const Spool::Contents earlier, std::move(*unreversed_).Finish());
    unreversed_.reset();
    MPC_RETURN_IF_ERROR(StoreReversed(AsElements(earlier.bytes)));
  }
  buffer_.clear();
  return absl::OkStatus();
}

absl::Status PatternBuilder::EndPattern() {
  MPC_RETURN_IF_ERROR(ClosePiece());
  if (pieces_.empty()) {
    return absl::InvalidArgumentError(
        stars_ == 0 ? "the pattern is empty; give at least one byte to look for"
                    : "the pattern is empty but for '*'; add a byte, or write '?' for any one");
  }
  if (!builds_) {
    if (++pattern_count_ <= kMaxPatterns) return absl::OkStatus();
    return absl::InvalidArgumentError(Cat("past the limit of ", kMaxPatterns, " patterns"));
  }
  if (minus_) {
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

absl::StatusOr<PatternSet> PatternBuilder::Finish() && {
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
