#include "coordinator/server/loader.h"

#include "common/base/log.h"
#include "coordinator/server/known_fields.h"

namespace mpcmatch {
namespace {

absl::StatusOr<IngestOptions> OptionsToAppend(const v1::LoadHeader& header, Dataset dataset) {
  if (header.format() != v1::FORMAT_UNSPECIFIED) {
    MPC_RETURN_IF_ERROR(CheckFormatToAppend(dataset, header.format()));
    dataset.format = header.format();
  }
  if ((header.block_size() != 0 && header.block_size() != dataset.block_size) ||
      (header.replicas() != 0 && header.replicas() != dataset.replicas)) {
    return absl::InvalidArgumentError(
        Cat("dataset ", Quote(dataset.name), " keeps its block size of ",
            FormatSize(dataset.block_size), " and its number of replicas, ", dataset.replicas,
            "; append without --block-size and --replicas"));
  }
  return OptionsForSegmentOf(dataset);
}

}  // namespace

IngestOptions OptionsForSegmentOf(const Dataset& dataset) {
  return {.format = dataset.format,
          .block_size = dataset.block_size,
          .replicas = dataset.replicas,
          .durable = true,
          .check_utf8 = dataset.format != v1::FORMAT_RAW};
}

absl::StatusOr<LoadPlan> PlanLoad(const Caller& caller, const v1::LoadHeader& header,
                                  const Datasets& datasets) {
  MPC_RETURN_IF_ERROR(CheckMayWrite(caller, header.name()));
  MPC_RETURN_IF_ERROR(CheckFieldsAreKnown(header));
  if (header.append() && header.replace()) {
    return absl::InvalidArgumentError("give append or replace, not both");
  }
  MPC_RETURN_IF_ERROR(datasets.CheckName(header.name(), header.append() || header.replace()));
  MPC_ASSIGN_OR_RETURN(const IngestOptions asked, Resolve({header.format(), header.block_size()}));
  IngestOptions options = OptionsForSegmentOf(
      {.format = asked.format, .block_size = asked.block_size, .replicas = header.replicas()});
  if (const auto existing = datasets.Find(header.name()); existing.ok() && header.append()) {
    MPC_ASSIGN_OR_RETURN(options, OptionsToAppend(header, **existing));
  }
  options.index = !header.no_index();
  options.needs_all_replicas = header.replicas() > 0;
  return LoadPlan{caller.name, header, options};
}

absl::StatusOr<Datasets::Snapshot> CommitLoad(const LoadPlan& plan,
                                              const std::shared_ptr<StoredText>& text,
                                              Datasets& datasets) {
  const std::string& name = plan.header.name();
  const bool append = plan.header.append();
  const uint64_t size = text->facts.layout.text_size;
  // The usual cause is a pipe whose source has failed.
  if (!append && size == 0 && datasets.Find(name).ok()) {
    return absl::InvalidArgumentError(
        Cat("the text is empty, so dataset ", Quote(name), " was kept; to remove it, drop it"));
  }
  MPC_ASSIGN_OR_RETURN(
      Datasets::Snapshot dataset,
      append ? datasets.Append(name, text) : datasets.Publish(name, text, plan.header.replace()));
  LogInfo("dataset ", name, ": ", plan.caller, append ? " appended " : " loaded ",
          FormatSize(size));
  return dataset;
}

}  // namespace mpcmatch
