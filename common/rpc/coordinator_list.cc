#include "common/rpc/coordinator_list.h"

#include <algorithm>
#include <string>

#include <absl/strings/ascii.h>
#include <absl/strings/str_split.h>

namespace mpcmatch {

absl::StatusOr<std::vector<Address>> ParseCoordinatorList(std::string_view text) {
  std::vector<Address> list;
  for (const absl::string_view item : absl::StrSplit(internal::ForAbseil(text), ',')) {
    MPC_ASSIGN_OR_RETURN(Address address,
                         Address::Parse(std::string(absl::StripAsciiWhitespace(item))));
    if (std::ranges::count(list, address.ToString(), &Address::ToString) == 0) {
      list.push_back(std::move(address));
    }
  }
  return list;
}

}  // namespace mpcmatch
