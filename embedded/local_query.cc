#include "embedded/local_query.h"

#include <array>
#include <utility>

#include "common/base/spool.h"
#include "common/wire/query_codec.h"
#include "worker/block_search.h"

namespace mpcmatch {
namespace {

class LocalQuery final : public InPlaceQuery {
 public:
  explicit LocalQuery(MemoryBudget& memory) : memory_(memory) {}

  // The query takes the same way as to a remote worker, so that the two cannot differ.
  absl::Status Load(const PlannedQuery& planned, const Histogram& histogram) {
    const Layout layout{kDefaultBlockSize, kDefaultBlockSize};
    const std::array<HostId, 1> placement{};
    const Share share{layout, placement, 0};
    const cluster::QuerySetup setup =
        EncodeQuerySetup(planned.plan, planned.patterns, planned.seed);
    query_bytes_ = QueryBytesPerMachine(setup, layout);

    Spool spool("");
    MPC_RETURN_IF_ERROR(
        WritePatternStream(planned.plan, planned.patterns, share,
                           [&](std::string_view part) { return spool.Append(part); }));
    MPC_ASSIGN_OR_RETURN(stream_, std::move(spool).Finish());
    MPC_ASSIGN_OR_RETURN(tables_, memory_.Reserve(DecodedTableBytes(setup)));
    MPC_RETURN_IF_ERROR(DecodeQuery(setup, stream_.bytes, share, query_));
    for (Subquery& subquery : query_) {
      subquery.histogram = histogram;
      subquery.SetMemory(memory_.limit(), 1);
    }
    return absl::OkStatus();
  }

  absl::StatusOr<std::vector<RoundStats>> Search(
      const Block& block, const cluster::ReportOptions& options, const Cancellation& cancellation,
      absl::FunctionRef<absl::Status(cluster::BlockReport)> send) override {
    return SearchBlock(block, query_, options, memory_, cancellation, send);
  }

  uint64_t query_bytes() const override { return query_bytes_; }

 private:
  MemoryBudget& memory_;
  uint64_t query_bytes_ = 0;
  Spool::Contents stream_;
  MemoryBudget::Reservation tables_;
  Query query_;  // Points into `stream_`.
};

}  // namespace

absl::StatusOr<std::unique_ptr<InPlaceQuery>> MakeLocalQuery(const PlannedQuery& query,
                                                             const Histogram& histogram,
                                                             MemoryBudget& memory) {
  auto local = std::make_unique<LocalQuery>(memory);
  MPC_RETURN_IF_ERROR(local->Load(query, histogram));
  return local;
}

}  // namespace mpcmatch
