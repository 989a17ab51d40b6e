#include "common/kernels/fourier/channels.h"

#include <algorithm>

#include "common/kernels/symbols.h"

namespace mpcmatch {
namespace {

const std::array<Complex, 256>& ByteCircle() {
  static const std::array<Complex, 256> circle = [] {
    std::array<Complex, 256> roots;
    for (size_t byte = 0; byte < roots.size(); ++byte) roots[byte] = RootOfUnity(byte, 256);
    return roots;
  }();
  return circle;
}

}  // namespace

Channel::Channel(const Alphabet& alphabet) : alphabet_(alphabet) {
  for (int byte = 0; byte < 256; ++byte) of_byte_[byte] = ByteCircle()[alphabet.Fold(byte)];
}

Channel::Channel(const Alphabet& alphabet, std::span<const SetMiss> misses, Symbol first)
    : alphabet_(alphabet), misses_(misses), first_(first) {
  for (size_t part = 0; part < misses.size(); ++part) {
    for (int byte = 0; byte < 256; ++byte) {
      if (!misses[part].bytes[byte]) continue;
      of_byte_[byte] += part == 0 ? Complex(1, 0) : Complex(0, 1);
      samples_[part] = byte;
    }
  }
}

double Channel::Penalty(size_t part, Symbol symbol) const {
  const bool counts = part < misses_.size() && misses_[part].set.value_or(symbol) == symbol;
  return counts && !alphabet_.Accepts(symbol, samples_[part]) ? -1 : 0;
}

Complex Channel::OfSymbol(Symbol symbol) const {
  if (misses_.empty()) return symbol < kAnySymbol ? ByteCircle()[symbol] : Complex();
  return symbol >= first_ ? Complex(Penalty(0, symbol), Penalty(1, symbol)) : Complex();
}

double Channel::Threshold(uint64_t literals) const {
  return misses_.empty() ? literals - (1 - ByteCircle()[1].real()) / 2 : -0.5;
}

Channels::Channels(const Alphabet& alphabet, std::span<const Symbol> sets) : alphabet_(alphabet) {
  const std::vector<ByteSet> groups = GroupsToldApart(alphabet, sets);
  if (groups.size() < sets.size()) {
    for (const ByteSet& group : groups) misses_.push_back({group, std::nullopt});
  } else {
    for (const Symbol set : sets) misses_.push_back({~alphabet.AcceptedBy(set), set});
  }
}

Channels Channels::CountingMisses(const Alphabet& alphabet, std::span<const Symbol> symbols) {
  // A piece of `?` alone has a channel too, in which nothing is missed.
  Channels channels(alphabet, symbols.empty() ? std::span(&kAnySymbol, 1) : symbols);
  channels.for_literals_ = 0;
  return channels;
}

Channel Channels::operator[](size_t index) const {
  if (index < for_literals_) return Channel(alphabet_);
  const std::span rest = std::span(misses_).subspan(2 * (index - for_literals_));
  return {alphabet_, rest.first(std::min<size_t>(2, rest.size())),
          for_literals_ == 0 ? Symbol{0} : kFirstSetSymbol};
}

std::vector<Symbol> SymbolsAmong(std::span<const Element> elements, const Alphabet& alphabet,
                                 Symbol first) {
  if (elements.empty() || first >= alphabet.symbol_count()) return {};
  std::vector<uint8_t> seen(alphabet.symbol_count());
  for (const Element element : elements) seen[element.symbol()] = 1;
  std::vector<Symbol> symbols;
  for (size_t symbol = first; symbol < seen.size(); ++symbol) {
    if (seen[symbol] != 0 && symbol != kAnySymbol) symbols.push_back(symbol);
  }
  return symbols;
}

uint64_t CountLiterals(std::span<const Element> elements) {
  return std::ranges::count_if(elements, [](Element element) { return element.is_literal(); });
}

}  // namespace mpcmatch
