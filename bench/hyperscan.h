// Hyperscan, the fastest matching library that we know of, as a rival and as a check of answers.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include <absl/functional/function_ref.h>

#include "common/base/status.h"
#include "common/pattern/pattern.h"

struct hs_database;
struct hs_scratch;

namespace mpcmatch::bench {

enum class Vectors { kWidest, kAvx2 };

// `pattern` as an expression for Hyperscan, which reports each end of a match once. The ends of the
// `reversed` expression in the reversed text therefore give the starts.
std::string ExpressionFor(const Pattern& pattern, bool lines, bool reversed = false);

class Hyperscan {
 public:
  static absl::StatusOr<Hyperscan> ForExpression(const std::string& expression, Vectors vectors);
  static absl::StatusOr<Hyperscan> ForLiterals(std::span<const std::string_view> literals,
                                               bool ignore_case, Vectors vectors);

  // Reports ends without starts, which is its quickest mode. REQUIRES: `text` is under 4 GiB.
  absl::Status Scan(std::string_view text,
                    absl::FunctionRef<void(uint32_t pattern, uint64_t end)> take) const;

 private:
  // `compile` calls one of Hyperscan's compilers, with the last three of its arguments.
  template <typename Compile>
  static absl::StatusOr<Hyperscan> Make(Vectors vectors, Compile compile);

  Vectors vectors_ = Vectors::kWidest;
  std::shared_ptr<hs_database> database_;
  std::shared_ptr<hs_scratch> scratch_;
};

}  // namespace mpcmatch::bench
