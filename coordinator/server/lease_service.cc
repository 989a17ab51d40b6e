#include "coordinator/server/lease_service.h"

#include "coordinator/server/leased_text.h"
#include "coordinator/server/loader.h"
#include "coordinator/server/overview.h"
#include "coordinator/server/upload_reader.h"

namespace mpcmatch {

grpc::Status LeaseService::Load(grpc::ServerContext* context,
                                grpc::ServerReaderWriter<load::LoadReply, load::LoadStep>* stream) {
  return leadership_.ServeCaller(context, [&](const Leadership::Call& call) -> absl::Status {
    const auto& [term, caller, cancellation] = call;
    load::LoadStep step;
    if (!stream->Read(&step) || !step.has_begin()) {
      return absl::InvalidArgumentError("the first message must be `begin`");
    }
    if (step.begin().version() != kLoadVersion) {
      return absl::UnimplementedError(Cat("the client loads by version ", step.begin().version(),
                                          " and the coordinator by ", kLoadVersion));
    }
    MPC_ASSIGN_OR_RETURN(const LoadPlan plan,
                         PlanLoad(caller, step.begin().header(), term.datasets));
    MPC_ASSIGN_OR_RETURN(LeasedText leased,
                         LeasedText::Start(term.cluster, plan.options, cancellation));
    load::LoadReply reply;
    *reply.mutable_lease() = leased.lease();
    const bool committed = stream->Write(reply) && stream->Read(&step) && step.has_commit();
    MPC_RETURN_IF_ERROR(cancellation.status());
    if (!committed) return UploadEndedEarly();

    MPC_ASSIGN_OR_RETURN(const auto text, leased.Seal(step.commit()));
    MPC_ASSIGN_OR_RETURN(const Datasets::Snapshot dataset, CommitLoad(plan, text, term.datasets));
    *reply.mutable_dataset() = DescribeDataset(*dataset, term.roster);
    stream->WriteLast(reply, {});
    return absl::OkStatus();
  });
}

}  // namespace mpcmatch
