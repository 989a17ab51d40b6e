#include "common/pattern/unicode.h"

#include <dlfcn.h>

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

#include <absl/strings/ascii.h>
#include <unicode/uchar.h>
#include <unicode/uset.h>

namespace mpcmatch {
namespace {

#define MPC_ICU_FUNCTIONS(each)                                                      \
  each(uset_openPattern) each(uset_close) each(uset_getItemCount) each(uset_getItem) \
      each(u_foldCase)

// ICU's headers add its version to the name of each function, and so to these members.
struct Icu {
#define MPC_DECLARE(name) decltype(&::name) name;  // NOLINT(bugprone-macro-parentheses)
  MPC_ICU_FUNCTIONS(MPC_DECLARE)
#undef MPC_DECLARE
};

absl::StatusOr<Icu> LoadIcu() {
  const auto missing = [] {
    return absl::FailedPreconditionError(Cat("Unicode case and classes need the package libicu",
                                             U_ICU_VERSION_SHORT, " (", dlerror(), ")"));
  };
  void* const handle = dlopen("libicuuc.so." U_ICU_VERSION_SHORT, RTLD_LAZY | RTLD_LOCAL);
  if (handle == nullptr) return missing();
  Icu icu{};
#define MPC_SPELL(name) #name
#define MPC_FIND(name)                                                             \
  icu.name = reinterpret_cast<decltype(icu.name)>(dlsym(handle, MPC_SPELL(name))); \
  if (icu.name == nullptr) return missing();
  MPC_ICU_FUNCTIONS(MPC_FIND)
#undef MPC_FIND
#undef MPC_SPELL
  return icu;
}

const absl::StatusOr<Icu>& TheIcu() {
  static const absl::StatusOr<Icu> icu = LoadIcu();
  return icu;
}

// The members of a set in ICU's own syntax, which must be ASCII.
absl::StatusOr<std::vector<CodeRange>> CodePointsOfIcuSet(std::string_view source) {
  MPC_ASSIGN_OR_RETURN(const Icu icu, TheIcu());
  const std::u16string units(source.begin(), source.end());
  UErrorCode error = U_ZERO_ERROR;
  const std::unique_ptr<USet, decltype(icu.uset_close)> set(
      icu.uset_openPattern(units.data(), units.size(), &error), icu.uset_close);
  if (U_FAILURE(error)) return absl::NotFoundError("no such set");
  std::vector<CodeRange> ranges;
  for (int i = 0; i < icu.uset_getItemCount(set.get()); ++i) {
    UChar32 first = 0;
    UChar32 last = 0;
    // The other items are strings.
    if (icu.uset_getItem(set.get(), i, &first, &last, nullptr, 0, &error) != 0) break;
    ranges.push_back({static_cast<char32_t>(first), static_cast<char32_t>(last)});
  }
  return ranges;
}

// Each code point that has other cases, with each of those. Sorted.
using CasePairs = std::vector<std::pair<char32_t, char32_t>>;

absl::StatusOr<CasePairs> FindCasePairs() {
  MPC_ASSIGN_OR_RETURN(const auto cased, CodePointsOfIcuSet("[[:Case_Sensitive:]]"));
  CasePairs by_folded;
  for (const auto [first, last] : cased) {
    for (char32_t each = first; each <= last; ++each) {
      by_folded.emplace_back(TheIcu()->u_foldCase(each, U_FOLD_CASE_DEFAULT), each);
    }
  }
  std::ranges::sort(by_folded);
  CasePairs pairs;
  for (const auto& [folded, one] : by_folded) {
    for (const auto& other :
         std::ranges::equal_range(by_folded, folded, {}, &CasePairs::value_type::first)) {
      if (other.second != one) pairs.emplace_back(one, other.second);
    }
  }
  std::ranges::sort(pairs);
  return pairs;
}

}  // namespace

absl::StatusOr<std::vector<CodeRange>> CodePointsOfProperty(std::string_view name) {
  const auto fits_name = [](char byte) {
    return absl::ascii_isalnum(byte) || byte == '_' || byte == '=';
  };
  if (name.empty() || !std::ranges::all_of(name, fits_name)) {
    return absl::NotFoundError("no such set");
  }
  // As in RE2, C leaves out the code points that are not assigned.
  return CodePointsOfIcuSet(name == "C" ? R"([\p{C}-\p{Cn}])" : Cat(R"([\p{)", name, "}]"));
}

absl::StatusOr<std::vector<CodeRange>> WithOtherCases(std::vector<CodeRange> ranges) {
  static const absl::StatusOr<CasePairs> pairs = FindCasePairs();
  MPC_RETURN_IF_ERROR(pairs.status());
  for (size_t i = ranges.size(); i-- > 0;) {
    const CodeRange range = ranges[i];
    auto pair = std::ranges::lower_bound(*pairs, range.first, {}, &CasePairs::value_type::first);
    for (; pair != pairs->end() && pair->first <= range.last; ++pair) {
      const char32_t other = pair->second;
      if (other < range.first || other > range.last) ranges.push_back({other, other});
    }
  }
  return ranges;
}

}  // namespace mpcmatch
