// What lies behind PieceMatcher and PieceScanner: one pair of these for each kind of piece.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "common/kernels/scan/piece_matcher.h"

namespace mpcmatch {

// As PieceScanner, but a call's range is never empty and leaves room for the shortest match.
class ScanEngine {
 public:
  virtual ~ScanEngine() = default;

  virtual std::optional<Span> Find(size_t from, size_t to) = 0;
  virtual void List(size_t from, size_t limit, std::vector<Span>& out) = 0;
  virtual uint64_t Count(size_t from, size_t limit) = 0;
  virtual uint64_t fallbacks() const = 0;
};

class ScanProgram {
 public:
  virtual ~ScanProgram() = default;

  virtual std::unique_ptr<ScanEngine> Start(std::string_view text) const = 0;
};

// Takes no notice of `+`.
std::shared_ptr<const ScanProgram> CompileFixedScan(const Alphabet& alphabet,
                                                    std::span<const Element> elements,
                                                    const Histogram& histogram,
                                                    MemoryBudget& memory);

std::shared_ptr<const ScanProgram> CompilePlusScan(const Alphabet& alphabet,
                                                   std::span<const Element> elements,
                                                   const Histogram& histogram,
                                                   MemoryBudget& memory);

// Keeps the work of verification in proportion to the text. A unit is about a nanosecond.
class WorkBudget {
 public:
  // Each start that the filter passes over earns `rate`, and at most `cap` can be saved up.
  WorkBudget(int64_t rate, int64_t cap) : rate_(rate), cap_(cap), balance_(cap) {}

  void Earn(size_t starts) { balance_ = std::min<int64_t>(cap_, balance_ + rate_ * starts); }
  void Spend(size_t work) { balance_ -= static_cast<int64_t>(work); }
  void Refill() { balance_ = cap_; }
  bool exhausted() const { return balance_ < 0; }

 private:
  const int64_t rate_;
  const int64_t cap_;
  int64_t balance_;
};

}  // namespace mpcmatch
