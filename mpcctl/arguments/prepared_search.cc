#include "mpcctl/arguments/prepared_search.h"

#include <algorithm>
#include <limits>

#include "embedded/embedded.h"

namespace mpcmatch {
namespace {

// More than any host has use for, and few enough to start.
constexpr uint64_t kMaxEmbeddedWorkers = 256;
constexpr uint64_t kMaxEmbeddedThreads = 1024;

absl::StatusOr<EmbeddedOptions> ReadEmbeddedOptions(const Arguments& arguments) {
  MPC_RETURN_IF_ERROR(
      arguments.Forbid({&flag::kTokenFile, &flag::kTlsCa, &flag::kTlsCert, &flag::kTlsKey},
                       "has no effect without a cluster; name one with --coordinator"));
  EmbeddedOptions options;
  MPC_ASSIGN_OR_RETURN(options.workers, arguments.Number(flag::kWorkers, 1, kMaxEmbeddedWorkers));
  MPC_ASSIGN_OR_RETURN(options.threads, arguments.Number(flag::kThreads, 1, kMaxEmbeddedThreads));
  MPC_ASSIGN_OR_RETURN(options.memory_limit,
                       arguments.Size(flag::kMemoryLimit, 1, std::numeric_limits<int64_t>::max()));
  return options;
}

}  // namespace

absl::Status PreparedSearch::Open() {
  const bool needs_format = SearchPatterns::NeedsFormat(arguments_, flags_);
  if (!needs_format) MPC_RETURN_IF_ERROR(patterns_.Read(arguments_, flags_, /*raw_text=*/false));
  MPC_RETURN_IF_ERROR(ChooseSearcher());
  MPC_RETURN_IF_ERROR(target_.Open(client_.get(), threads_));
  if (needs_format) {
    MPC_ASSIGN_OR_RETURN(const bool raw_text, target_.IsAllRaw());
    MPC_RETURN_IF_ERROR(patterns_.Read(arguments_, flags_, raw_text));
  }
  flags_.print_options.patterns = patterns_.names();
  MPC_RETURN_IF_ERROR(target_.CheckContext());
  return target_.PrepareNaming();
}

absl::Status PreparedSearch::ChooseSearcher() {
  if (surroundings_.connect == nullptr) {
    MPC_ASSIGN_OR_RETURN(EmbeddedOptions options, ReadEmbeddedOptions(arguments_));
    options.cancellation = surroundings_.cancellation;
    embedded_ = MakeEmbeddedCluster(options);
    if (options.threads > 0) threads_ = options.threads * std::max<size_t>(options.workers, 1);
    return absl::OkStatus();
  }
  MPC_RETURN_IF_ERROR(arguments_.Forbid(
      {&flag::kWorkers, &flag::kThreads, &flag::kMemoryLimit},
      "has no effect on a cluster; drop it, or search files without --coordinator and "
      "MPC_COORDINATOR"));
  MPC_ASSIGN_OR_RETURN(client_, surroundings_.connect());
  return absl::OkStatus();
}

absl::Status PreparedSearch::Run(const StreamWriter& read, const EventHandler& on_event) {
  v1::SearchRequest request = flags_.request;
  SearchInput input = patterns_.input();
  if (target_.files() != nullptr && flags_.WantsNoMatch()) {
    request.set_text("");
  } else if (target_.files() != nullptr) {
    input.stream = read;
  }
  Searcher& searcher = client_ != nullptr ? *client_ : *embedded_;
  return searcher.Search(request, input, on_event);
}

std::optional<std::string> PreparedSearch::HintAtNoMatch(v1::Format format) const {
  if (arguments_.Has(flag::kQuiet) || arguments_.Has(flag::kNoWarnings) || flags_.WantsNoMatch()) {
    return std::nullopt;
  }
  return patterns_.HintAtNoMatch(format);
}

}  // namespace mpcmatch
