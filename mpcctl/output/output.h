#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/status.h"
#include "mpcctl/output/escape.h"

namespace mpcmatch {

// Buffers writes to a descriptor that it does not own. After a write has failed, the rest is
// dropped and Flush returns the error, so that a loop over rows needs no checks.
class Output {
 public:
  // Errors start with `name`.
  Output(int descriptor, std::string name);

  // Room for `size` bytes, of which Commit keeps those before `end`.
  char* Reserve(size_t size) {
    if (size > buffer_.size() - used_) MakeRoom(size);
    return buffer_.data() + used_;
  }
  void Commit(const char* end) { used_ = end - buffer_.data(); }

  void Write(std::string_view bytes);
  void WriteEscaped(std::string_view bytes, Escaping style);

  // The destructor does not flush.
  absl::Status Flush();

  // Fails as a write would if the reader of a pipe has gone.
  absl::Status CheckReader() const;

 private:
  void MakeRoom(size_t size);
  void Drain();

  const int descriptor_;
  const std::string name_;
  std::vector<char> buffer_;
  size_t used_ = 0;
  absl::Status status_;
};

Output StandardOutput();

// Whether an Output failed because its reader has gone, which is no fault.
bool IsClosedPipe(const absl::Status& status);

// Writes to standard output.
absl::Status PrintResult(std::string_view text);

// Writes to standard error, where a failure has nobody left to tell.
void PrintAside(std::string_view text);

// Writes "mpcctl: `message`" to standard error as exactly one line.
void PrintMessage(std::string_view message);

// Whether `descriptor` is a terminal that understands escape sequences.
bool IsCapableTerminal(int descriptor);

// Empty if the variable is not set.
std::string EnvironmentVariable(const char* name);

}  // namespace mpcmatch
