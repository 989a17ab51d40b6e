#include "common/pattern/builder.h"

#include <algorithm>

#include <absl/strings/ascii.h>

#include "common/pattern/nucleotides.h"

namespace mpcmatch {
namespace {

constexpr size_t kBufferedElements = 256 * kKiB;

uint8_t FoldByte(uint8_t byte, const PatternOptions& options) {
  if (options.ignore_case) byte = absl::ascii_toupper(byte);
  if (options.iupac && (byte == 'U' || byte == 'u')) byte += 'T' - 'U';
  return byte;
}

}  // namespace

PatternBuilder::PatternBuilder(const PatternOptions& options, Spool* elements)
    : options_(options), elements_(elements) {
  for (int byte = 0; byte < 256; ++byte) {
    fold_[byte] = FoldByte(byte, options);
    group_[fold_[byte]].set(byte);
  }
  symbols_[ByteSet().set()] = kAnySymbol;
  for (int byte = 0; byte < 256; ++byte) symbols_[group_[fold_[byte]]] = fold_[byte];
  for (int byte = 0; byte < 256; ++byte) symbol_of_[byte] = *SymbolFor(BytesOf(byte));
  if (options.syntax == Syntax::kWildcard) symbol_of_['?'] = kAnySymbol;
}

Symbol PatternBuilder::ExactSymbolOf(uint8_t byte) const {
  return fold_[options_.reverse_complement ? Complement(byte) : byte];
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
  if (count > kMaxPatternSize - piece_.end()) {
    return absl::InvalidArgumentError(Cat("past the limit of ", FormatSize(kMaxPatternSize),
                                          " for a pattern with its repeats written out"));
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
  if (elements_ == nullptr) return absl::OkStatus();
  while (count > 0) {
    MPC_RETURN_IF_ERROR(buffer_.size() >= kBufferedElements ? Drain() : absl::OkStatus());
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
    for (const uint8_t byte : bytes) Note(symbol_of_[byte]);
  } else if (!piece_.has_any && bytes.find('?') != std::string_view::npos) {
    Note(symbol_of_['?']);
  }
  while (elements_ != nullptr && !bytes.empty()) {
    MPC_RETURN_IF_ERROR(buffer_.size() >= kBufferedElements ? Drain() : absl::OkStatus());
    const std::string_view part = bytes.substr(0, kBufferedElements);
    buffer_.resize(buffer_.size() + part.size());
    std::ranges::transform(part, buffer_.end() - part.size(),
                           [this](uint8_t byte) { return Element(symbol_of_[byte]); });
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
  pieces_.push_back(piece_);
  piece_ = {.begin = piece_.end()};
  return absl::OkStatus();
}

absl::Status PatternBuilder::Drain() {
  absl::Status status = elements_->Append(
      {reinterpret_cast<const char*>(buffer_.data()), buffer_.size() * sizeof(Element)});
  buffer_.clear();
  return status;
}

absl::StatusOr<PatternOutline> PatternBuilder::Finish() {
  MPC_RETURN_IF_ERROR(ClosePiece());
  if (pieces_.empty()) {
    return absl::InvalidArgumentError(
        stars_ == 0 ? "the pattern is empty; give at least one byte to look for"
                    : "the pattern is empty but for '*'; add a byte, or write '?' for any one");
  }
  if (elements_ != nullptr) MPC_RETURN_IF_ERROR(Drain());
  return PatternOutline{Alphabet(fold_, std::move(sets_)), std::move(pieces_)};
}

}  // namespace mpcmatch
