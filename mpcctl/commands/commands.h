// The commands of mpcctl, as one table.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/status.h"
#include "mpcctl/arguments/arguments.h"

namespace mpcmatch {

// As grep has them.
enum class ExitStatus { kSuccess = 0, kNoMatch = 1, kError = 2 };

// Flags under one heading of the help.
struct FlagGroup {
  std::string_view title;
  std::vector<const Flag*> flags;
};

struct Command {
  std::string_view name;
  std::string_view operands;  // As the help shows them.
  size_t least_operands = 0;
  size_t most_operands = 0;
  std::string_view summary;
  std::string_view details;  // Whole lines, or empty.
  std::vector<FlagGroup> groups;
  std::vector<std::string_view> examples;
  absl::StatusOr<ExitStatus> (*run)(const Arguments&) = nullptr;

  std::vector<const Flag*> Flags() const;
};

std::span<const Command> Commands();

// Does what the words after the program's name ask for, and reports any error.
ExitStatus RunCommandLine(std::vector<std::string> words);

}  // namespace mpcmatch
