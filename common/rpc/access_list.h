// The tokens that a cluster takes besides its own, and what each may do. docs/access.md describes
// the file that lists them.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "common/base/status.h"

namespace mpcmatch {

// The right to write includes the right to read.
enum class Right { kRead, kWrite };

// A right on every dataset whose name fits a shell glob.
struct Grant {
  Right right = Right::kRead;
  std::string glob;
};

// Whoever shows a certain token.
struct Caller {
  // The holder of the cluster's own token, or anybody if the cluster has none.
  static Caller Administrator() { return {.name = "admin", .administrator = true}; }

  bool May(Right right, const std::string& dataset) const;
  // Whether this has the name of `earlier`, and each of its grants or a stronger one.
  bool KeepsRightsOf(const Caller& earlier) const;

  std::string name;
  std::vector<Grant> grants;
  bool administrator = false;
};

// 256 random bits, as text.
std::string NewToken();
// Its SHA-256, in hexadecimal.
std::string HashOfToken(std::string_view token);

class AccessList {
 public:
  // Errors name the line, but do not show it: it may hold a token by mistake.
  static absl::StatusOr<AccessList> Parse(std::string_view text);
  static absl::StatusOr<AccessList> Load(const std::string& path);

  // The line of the file, with its LF, that makes the holder of `token` that `caller`.
  static absl::StatusOr<std::string> LineFor(const Caller& caller, std::string_view token);

  // Null if no token has that hash.
  const Caller* Find(const std::string& hash) const;
  size_t size() const { return callers_.size(); }

 private:
  absl::Status AddLine(const std::vector<std::string>& words);

  std::map<std::string, Caller> callers_;  // By the hash of the token.
};

}  // namespace mpcmatch
