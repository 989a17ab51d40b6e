#include "common/rpc/access_list.h"

#include <fnmatch.h>

#include <algorithm>
#include <array>

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>
#include <openssl/sha.h>

#include "common/base/file.h"
#include "common/base/random_id.h"

namespace mpcmatch {
namespace {

constexpr std::string_view kHashPrefix = "sha256:";
constexpr size_t kLongestCallerName = 64;

bool ConsistsOf(std::string_view text, std::string_view punctuation) {
  return !text.empty() && std::ranges::all_of(text, [&](char byte) {
    return absl::ascii_isalnum(byte) || punctuation.find(byte) != std::string_view::npos;
  });
}

absl::Status CheckCaller(const Caller& caller) {
  if (!ConsistsOf(caller.name, "._-@") || caller.name.size() > kLongestCallerName) {
    return absl::InvalidArgumentError(
        Cat("a name must be 1 to ", kLongestCallerName, " of A-Za-z0-9._-@"));
  }
  if (caller.name == Caller::Administrator().name) {
    return absl::InvalidArgumentError(
        Cat("the name ", caller.name, " is that of the cluster's own token"));
  }
  for (const Grant& grant : caller.grants) {
    if (!ConsistsOf(grant.glob, "._-*?[]!")) {
      return absl::InvalidArgumentError(
          "a glob must be one dataset name, with *, ? or [...] for the parts that vary");
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<std::string> ParseHash(const std::string& word) {
  std::string hash = absl::AsciiStrToLower(word.substr(std::min(word.size(), kHashPrefix.size())));
  if (word.starts_with(kHashPrefix) && hash.size() == size_t{2} * SHA256_DIGEST_LENGTH &&
      std::ranges::all_of(hash, absl::ascii_isxdigit)) {
    return hash;
  }
  return absl::InvalidArgumentError(
      "the name must be followed by sha256: and the 64 hex digits of the token's hash; "
      "\"mpcctl token\" writes such lines");
}

std::string_view PrefixOf(Right right) { return right == Right::kRead ? "read=" : "write="; }

absl::StatusOr<Grant> ParseGrant(const std::string& word) {
  for (const Right right : {Right::kRead, Right::kWrite}) {
    if (word.starts_with(PrefixOf(right))) return Grant{right, word.substr(PrefixOf(right).size())};
  }
  return absl::InvalidArgumentError("each word after the hash must be read=GLOB or write=GLOB");
}

}  // namespace

bool Caller::May(Right right, const std::string& dataset) const {
  return administrator || std::ranges::any_of(grants, [&](const Grant& grant) {
           return grant.right >= right && fnmatch(grant.glob.c_str(), dataset.c_str(), 0) == 0;
         });
}

bool Caller::KeepsRightsOf(const Caller& earlier) const {
  return name == earlier.name && std::ranges::all_of(earlier.grants, [this](const Grant& old) {
           return std::ranges::any_of(grants, [&old](const Grant& grant) {
             return grant.right >= old.right && grant.glob == old.glob;
           });
         });
}

std::string NewToken() {
  std::string token;
  for (int i = 0; i < 4; ++i) token += Cat(absl::Hex(RandomId(), absl::kZeroPad16));
  return token;
}

std::string HashOfToken(std::string_view token) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  std::string hash;
  for (const unsigned char byte : digest) absl::StrAppend(&hash, absl::Hex(byte, absl::kZeroPad2));
  return hash;
}

absl::StatusOr<AccessList> AccessList::Parse(std::string_view text) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  if (text.starts_with(kByteOrderMark)) text.remove_prefix(kByteOrderMark.size());
  AccessList list;
  size_t number = 0;
  for (const absl::string_view line : absl::StrSplit(internal::ForAbseil(text), '\n')) {
    const std::vector<std::string> words =
        absl::StrSplit(line.substr(0, line.find('#')), absl::ByAnyChar(" \t\r"), absl::SkipEmpty());
    ++number;
    if (!words.empty()) MPC_RETURN_IF_ERROR(Annotate(list.AddLine(words), Cat("line ", number)));
  }
  return list;
}

absl::StatusOr<AccessList> AccessList::Load(const std::string& path) {
  MPC_ASSIGN_OR_RETURN(const std::string text, ReadFile(path));
  absl::StatusOr<AccessList> list = Parse(text);
  return list.ok() ? list : Annotate(list.status(), path);
}

absl::Status AccessList::AddLine(const std::vector<std::string>& words) {
  MPC_ASSIGN_OR_RETURN(const std::string hash, ParseHash(words.size() > 1 ? words[1] : ""));
  Caller caller{.name = words[0]};
  for (size_t i = 2; i < words.size(); ++i) {
    MPC_ASSIGN_OR_RETURN(caller.grants.emplace_back(), ParseGrant(words[i]));
  }
  MPC_RETURN_IF_ERROR(CheckCaller(caller));
  if (hash == HashOfToken("")) return absl::InvalidArgumentError("that is the hash of no token");
  const bool added = callers_.emplace(hash, std::move(caller)).second;
  return added ? absl::OkStatus()
               : absl::InvalidArgumentError("an earlier line has the same hash; join the two");
}

absl::StatusOr<std::string> AccessList::LineFor(const Caller& caller, std::string_view token) {
  MPC_RETURN_IF_ERROR(CheckCaller(caller));
  std::string line = Cat(caller.name, " ", kHashPrefix, HashOfToken(token));
  for (const Grant& grant : caller.grants) line += Cat(" ", PrefixOf(grant.right), grant.glob);
  return line + "\n";
}

const Caller* AccessList::Find(const std::string& hash) const {
  const auto caller = callers_.find(hash);
  return caller == callers_.end() ? nullptr : &caller->second;
}

}  // namespace mpcmatch
