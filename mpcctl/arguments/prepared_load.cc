#include "mpcctl/arguments/prepared_load.h"

#include <limits>
#include <utility>

#include "common/base/thread_pool.h"
#include "mpcctl/output/escape.h"

namespace mpcmatch {

absl::StatusOr<PreparedLoad> PreparedLoad::Open(const Arguments& arguments) {
  const std::vector<std::string>& operands = arguments.operands();
  MPC_RETURN_IF_ERROR(arguments.AtMostOneOf({&flag::kReplace, &flag::kAppend}));
  MPC_ASSIGN_OR_RETURN(const uint32_t replicas,
                       arguments.Number(flag::kReplicas, 1, std::numeric_limits<int32_t>::max()));
  MPC_ASSIGN_OR_RETURN(TextSource source,
                       TextSource::Open(arguments, {operands.begin() + 1, operands.end()},
                                        {.all_or_nothing = true,
                                         .keep_empty = true,
                                         .prefix_names = arguments.Has(flag::kWithFile),
                                         .may_want_sequences = true,
                                         .threads = AvailableThreads()}));
  v1::LoadHeader header;
  header.set_name(Escape(operands.front()));  // The API's strings must be UTF-8.
  // An empty input has no format, and may be appended to any dataset.
  if (source.inputs.has_format() || !arguments.Has(flag::kAppend)) {
    header.set_format(source.format());
  }
  header.set_block_size(source.block_size);
  header.set_replicas(replicas);
  header.set_replace(arguments.Has(flag::kReplace));
  header.set_append(arguments.Has(flag::kAppend));
  header.set_no_index(arguments.Has(flag::kNoIndex));
  return PreparedLoad{std::move(header), std::move(source)};
}

std::optional<std::string> WarnOfMissingReplicas(const v1::Dataset& dataset) {
  if (dataset.live_replicas() >= dataset.replicas()) return std::nullopt;
  return Cat("a worker is down, so some blocks have only ", dataset.live_replicas(), " of their ",
             dataset.replicas(), " replicas until they are repaired");
}

}  // namespace mpcmatch
