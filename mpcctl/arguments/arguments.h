#pragma once

#include <chrono>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "common/base/status.h"
#include "mpcctl/arguments/flags.h"

namespace mpcmatch {

// The words that follow a command, sorted into flags and operands. Errors name the flag.
class Arguments {
 public:
  // Flags and operands come in any order, and "--" ends the flags. Operands arrive byte for byte.
  // Refuses a flag that is not `known`, an empty value, a value that is not among a flag's choices,
  // and two different values for a flag that does not repeat. Not thread-safe: getopt_long has
  // global state.
  static absl::StatusOr<Arguments> Parse(std::vector<std::string> words,
                                         std::span<const Flag* const> known);

  const std::vector<std::string>& operands() const { return operands_; }

  bool Has(const Flag& flag) const { return values_.contains(&flag); }
  // All flags that may be repeated, with their values, in the order in which they were given.
  const std::vector<std::pair<const Flag*, std::string>>& repeated() const { return repeated_; }
  // The values of one of those.
  std::vector<std::string> Values(const Flag& flag) const;

  // Empty if the flag is absent.
  std::string Text(const Flag& flag) const;
  // The place of the value in flag.Choices(); zero if the flag is absent.
  int Choice(const Flag& flag) const;
  // These two give zero if the flag is absent.
  absl::StatusOr<uint64_t> Number(const Flag& flag, uint64_t least, uint64_t most) const;
  absl::StatusOr<uint64_t> Size(const Flag& flag, uint64_t least, uint64_t most) const;
  // A bare number counts seconds.
  absl::StatusOr<std::optional<std::chrono::milliseconds>> Time(const Flag& flag) const;
  // As in 30d, which needs its unit.
  absl::StatusOr<std::optional<std::chrono::seconds>> Age(const Flag& flag) const;

  // Fails with the first of `flags` that is present, followed by `reason`.
  absl::Status Forbid(std::initializer_list<const Flag*> flags, std::string_view reason) const;
  // Fails if two of `flags` are present.
  absl::Status AtMostOneOf(std::initializer_list<const Flag*> flags) const;

 private:
  absl::Status Set(const Flag& flag, const std::string& value);

  std::map<const Flag*, std::string> values_;
  std::vector<std::pair<const Flag*, std::string>> repeated_;
  std::vector<std::string> operands_;
};

// Reads a whole decimal number. The error starts with `what`.
absl::StatusOr<uint64_t> ParseNumber(std::string_view what, std::string_view text, uint64_t least,
                                     uint64_t most);

}  // namespace mpcmatch
