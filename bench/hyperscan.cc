#include "bench/hyperscan.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include <hs/hs.h>

// The library holds a runtime for each instruction set, and hs_scan calls the widest that the
// processor has, whatever the database was compiled for. Only the static library names the others.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" decltype(hs_scan) avx2_hs_scan;

namespace mpcmatch::bench {
namespace {

// Hyperscan turns a class of one letter in both cases into a caseless literal by itself.
std::string ClassFor(Element element, const Alphabet& alphabet, bool lines) {
  if (element.is_any()) return lines ? "[^\\n]" : ".";
  std::string expression = "[";
  for (int byte = 0; byte < 256; ++byte) {
    if (alphabet.Accepts(element.symbol(), byte) && !(lines && byte == '\n')) {
      expression += Cat("\\x", absl::Hex(byte, absl::kZeroPad2));
    }
  }
  return expression + (element.plus() ? "]+" : "]");
}

}  // namespace

std::string ExpressionFor(const Pattern& pattern, bool lines, bool reversed) {
  std::vector<std::string> parts;
  for (const Piece& piece : pattern.outline.pieces) {
    if (piece.begin > 0) parts.emplace_back(lines ? "[^\\n]*" : ".*");
    for (const Element element : pattern.ElementsOf(piece)) {
      parts.push_back(ClassFor(element, pattern.outline.alphabet, lines));
    }
  }
  if (reversed) std::ranges::reverse(parts);
  std::string expression = "(?s)";
  for (const std::string& part : parts) expression += part;
  return expression;
}

template <typename Compile>
absl::StatusOr<Hyperscan> Hyperscan::Make(Vectors vectors, Compile compile) {
  hs_platform_info_t platform{};
  hs_populate_platform(&platform);
  if (vectors == Vectors::kAvx2) platform.cpu_features &= HS_CPU_FEATURES_AVX2;
  hs_database_t* database = nullptr;
  hs_compile_error_t* error = nullptr;
  if (compile(&platform, &database, &error) != HS_SUCCESS) {
    const absl::Status status = absl::InvalidArgumentError(Cat("Hyperscan: ", error->message));
    hs_free_compile_error(error);
    return status;
  }
  Hyperscan hyperscan;
  hyperscan.vectors_ = vectors;
  hyperscan.database_.reset(database, hs_free_database);
  hs_scratch_t* scratch = nullptr;
  if (hs_alloc_scratch(database, &scratch) != HS_SUCCESS) {
    return absl::ResourceExhaustedError("Hyperscan: no memory for its scratch space");
  }
  hyperscan.scratch_.reset(scratch, hs_free_scratch);
  return hyperscan;
}

absl::StatusOr<Hyperscan> Hyperscan::ForExpression(const std::string& expression, Vectors vectors) {
  return Make(vectors, [&](auto... last) {
    return hs_compile(expression.c_str(), 0, HS_MODE_BLOCK, last...);
  });
}

absl::StatusOr<Hyperscan> Hyperscan::ForLiterals(std::span<const std::string_view> literals,
                                                 bool ignore_case, Vectors vectors) {
  std::vector<const char*> begins;
  std::vector<size_t> sizes;
  for (const std::string_view literal : literals) {
    begins.push_back(literal.data());
    sizes.push_back(literal.size());
  }
  const std::vector<unsigned> flags(literals.size(), ignore_case ? HS_FLAG_CASELESS : 0);
  std::vector<unsigned> numbers(literals.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  return Make(vectors, [&](auto... last) {
    return hs_compile_lit_multi(begins.data(), flags.data(), numbers.data(), sizes.data(),
                                literals.size(), HS_MODE_BLOCK, last...);
  });
}

absl::Status Hyperscan::Scan(std::string_view text,
                             absl::FunctionRef<void(uint32_t, uint64_t)> take) const {
  const match_event_handler pass_on = [](auto pattern, auto, auto end, auto, void* context) {
    (*static_cast<decltype(take)*>(context))(pattern, end);
    return 0;
  };
  const auto scan = vectors_ == Vectors::kAvx2 ? avx2_hs_scan : hs_scan;
  const hs_error_t error =
      scan(database_.get(), text.data(), text.size(), 0, scratch_.get(), pass_on, &take);
  if (error != HS_SUCCESS) return absl::InternalError(Cat("Hyperscan: error ", error));
  return absl::OkStatus();
}

}  // namespace mpcmatch::bench
