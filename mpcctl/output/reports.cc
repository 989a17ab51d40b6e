#include "mpcctl/output/reports.h"

#include <algorithm>
#include <cmath>

#include <absl/time/time.h>

#include "common/api/formats.h"
#include "common/base/strings.h"
#include "mpcctl/output/escape.h"
#include "mpcctl/output/table.h"

namespace mpcmatch {
namespace {

using TableRows = std::vector<std::vector<std::string>>;

std::string StateWord(v1::JobState state) { return EnumWord(v1::JobState_Name(state)); }

std::string FormatSeconds(double seconds) {
  if (seconds < 1) return Cat(std::round(seconds * 1e4) / 10, " ms");
  return Cat(std::round(seconds * 10) / 10, " s");
}

std::string CreationTime(const v1::Dataset& dataset) {
  return absl::FormatTime("%Y-%m-%dT%H:%M:%SZ",
                          absl::FromUnixSeconds(dataset.created_unix_seconds()),
                          absl::UTCTimeZone());
}

JsonObject ToJson(const v1::Dataset& dataset) {
  return JsonObject()
      .String("name", dataset.name())
      .String("format", FormatWord(dataset.format()))
      .Number("size", dataset.size())
      .Number("stored_bytes", dataset.stored_bytes())
      .Number("records", dataset.records())
      .Number("block_size", dataset.block_size())
      .Number("blocks", dataset.blocks())
      .Number("segments", dataset.segments())
      .Number("replicas", dataset.replicas())
      .Number("live_replicas", dataset.live_replicas())
      .String("created", CreationTime(dataset));
}

std::string ReportStored(std::string_view opening, const v1::Dataset& dataset,
                         ReportFormat format) {
  if (format == ReportFormat::kJson) return ToJson(dataset).Render() + "\n";
  return Cat(opening, FormatSize(dataset.size()), " of ", FormatWord(dataset.format()), ", ",
             Plural(dataset.records(), "record"), ", ", Plural(dataset.blocks(), "block"), ", ",
             Plural(dataset.replicas(), "replica"), "\n");
}

JsonObject ToJson(const v1::Job& job) {
  return JsonObject()
      .Number("id", job.id())
      .String("state", StateWord(job.state()))
      .String("dataset", job.dataset())
      .String("pattern", job.pattern())
      .String("algorithm", job.algorithm())
      .Number("rounds", job.rounds())
      .Number("matches", job.matches())
      .Number("attempts", job.attempts())
      .Real("seconds", job.seconds())
      .String("error", job.error())
      .String("owner", job.owner());
}

JsonObject ToJson(const v1::Worker& worker) {
  return JsonObject()
      .String("name", worker.name())
      .String("address", worker.address())
      .Bool("up", worker.up())
      .Number("threads", worker.threads())
      .Number("memory_limit", worker.memory_limit())
      .Number("memory_used", worker.memory_used())
      .Number("blocks", worker.blocks())
      .Number("size", worker.size());
}

JsonObject ToJson(const v1::Round& round) {
  return JsonObject()
      .String("name", round.name())
      .Number("messages", round.messages())
      .Number("bytes", round.bytes())
      .Number("max_received_bytes", round.max_received_bytes())
      .Real("seconds", round.seconds());
}

template <typename Message>
std::vector<JsonObject> EachToJson(const google::protobuf::RepeatedPtrField<Message>& messages) {
  std::vector<JsonObject> objects;
  objects.reserve(messages.size());
  for (const Message& message : messages) objects.push_back(ToJson(message));
  return objects;
}

std::string OrDash(std::string_view text) { return text.empty() ? "-" : Escape(text); }

TableRows PlanRows(const v1::Plan& plan) {
  return {{"algorithm", Escape(plan.algorithm())},
          {"reason", Escape(plan.reason())},
          {"pattern", Cat(Plural(plan.pattern_size(), "element"),
                          plan.patterns() > 1 ? Cat(" in ", plan.patterns(), " patterns") : "")},
          {"text", Cat(FormatSize(plan.text_size()), ", ", FormatWord(plan.format()))},
          {"block size", FormatSize(plan.block_size())},
          {"machines", Cat(plan.machines())}};
}

// The tree of the plan, after a blank line. Empty if PlanRows has said all that there is to it.
std::string NodesTable(const v1::Plan& plan) {
  const auto has_stages = [](const v1::PlanNode& node) { return !node.stages().empty(); };
  if (plan.patterns() <= 1 && std::ranges::none_of(plan.nodes(), has_stages)) return "";
  TableRows rows = {{"ALGORITHM", "FINDS", "PIECES", "REASON"}};
  for (const v1::PlanNode& node : plan.nodes()) {
    rows.push_back({Escape(node.algorithm()),
                    node.patterns() == 1 ? Cat("pattern ", node.first_pattern() + 1)
                                         : Plural(node.patterns(), "pattern"),
                    Cat(node.pieces()), Escape(node.reason())});
    for (const v1::PlanNode& stage : node.stages()) {
      rows.push_back({Cat("  ", Escape(stage.algorithm())), "a stage", Cat(stage.pieces()), "-"});
    }
  }
  return Cat("\n", RenderTable(rows));
}

std::string RoundsTable(const v1::Summary& summary) {
  TableRows rows = {{"ROUND", "NAME", "MESSAGES", "BYTES", "MAX RECEIVED", "TIME"}};
  for (const v1::Round& round : summary.rounds()) {
    rows.push_back({Cat(rows.size()), Escape(round.name()), Cat(round.messages()),
                    FormatSize(round.bytes()), FormatSize(round.max_received_bytes()),
                    FormatSeconds(round.seconds())});
  }
  const uint64_t listed = summary.rounds_size();
  if (summary.round_count() <= listed) return RenderTable(rows);
  return Cat(RenderTable(rows), "and ", summary.round_count() - listed, " more\n");
}

JsonObject StatsJson(const v1::Plan& plan, const v1::Summary& summary) {
  return JsonObject()
      .String("algorithm", plan.algorithm())
      .String("reason", plan.reason())
      .Number("patterns", plan.patterns())
      .Number("pattern_size", plan.pattern_size())
      .Number("text_size", plan.text_size())
      .Number("scanned_bytes", summary.scanned_bytes())
      .Number("block_size", plan.block_size())
      .Number("machines", plan.machines())
      .Number("workers", summary.workers())
      .Number("query_bytes", summary.query_bytes())
      .Number("rounds", summary.round_count())
      .Number("max_received_bytes", summary.max_received_bytes())
      .Number("exchanged_bytes", summary.exchanged_bytes())
      .Number("attempts", summary.attempts())
      .Number("matches", summary.matches())
      .Real("job_seconds", summary.job_seconds())
      .Array("round_details", EachToJson(summary.rounds()));
}

}  // namespace

std::string ReportLoaded(const v1::Dataset& dataset, ReportFormat format) {
  return ReportStored(Cat("loaded ", Escape(dataset.name()), ": "), dataset, format);
}

std::string ReportAppended(const v1::Dataset& dataset, ReportFormat format) {
  return ReportStored(Cat("appended to ", Escape(dataset.name()), ": now "), dataset, format);
}

std::string ReportDatasets(const v1::ListDatasetsResponse& list, ReportFormat format) {
  if (format == ReportFormat::kJson) return RenderJsonArray(EachToJson(list.datasets())) + "\n";
  TableRows rows = {{"NAME", "FORMAT", "SIZE", "RECORDS", "BLOCKS", "BLOCK SIZE", "REPLICAS",
                     "CREATED", "STORED"}};
  for (const v1::Dataset& dataset : list.datasets()) {
    rows.push_back({Escape(dataset.name()), FormatWord(dataset.format()),
                    FormatSize(dataset.size()), Cat(dataset.records()), Cat(dataset.blocks()),
                    FormatSize(dataset.block_size()),
                    Cat(dataset.live_replicas(), "/", dataset.replicas()), CreationTime(dataset),
                    FormatSize(dataset.stored_bytes())});
  }
  return RenderTable(rows);
}

std::string ReportJobs(const v1::ListJobsResponse& list, ReportFormat format) {
  if (format == ReportFormat::kJson) return RenderJsonArray(EachToJson(list.jobs())) + "\n";
  constexpr size_t kPatternWidth = 32;
  TableRows rows = {
      {"ID", "STATE", "DATASET", "ALGORITHM", "ROUNDS", "MATCHES", "TIME", "PATTERN", "ERROR"}};
  for (const v1::Job& job : list.jobs()) {
    rows.push_back({Cat(job.id()), StateWord(job.state()), OrDash(job.dataset()),
                    OrDash(job.algorithm()), Cat(job.rounds()), Cat(job.matches()),
                    FormatSeconds(job.seconds()), Abbreviate(job.pattern(), kPatternWidth),
                    Escape(job.error())});
  }
  return RenderTable(rows);
}

std::string ReportCluster(const v1::ClusterStatus& cluster, ReportFormat format) {
  if (format == ReportFormat::kJson) {
    JsonObject json;
    if (!cluster.leader().empty()) json.String("leader", cluster.leader());
    json.String("version", cluster.version())
        .Number("datasets", cluster.datasets())
        .Number("running_jobs", cluster.running_jobs())
        .Number("queued_jobs", cluster.queued_jobs())
        .Array("workers", EachToJson(cluster.workers()));
    return json.Render() + "\n";
  }
  TableRows rows = {{"WORKER", "ADDRESS", "STATE", "THREADS", "MEMORY", "BLOCKS", "SIZE"}};
  for (const v1::Worker& worker : cluster.workers()) {
    rows.push_back(
        {Escape(worker.name()), Escape(worker.address()), worker.up() ? "up" : "down",
         Cat(worker.threads()),
         Cat(FormatSize(worker.memory_used()), " of ", FormatSize(worker.memory_limit())),
         Cat(worker.blocks()), FormatSize(worker.size())});
  }
  return Cat("coordinator ", Escape(cluster.version()),
             cluster.leader().empty() ? "" : Cat(" at ", Escape(cluster.leader())), ": ",
             CountWorkersUp(cluster), " of ", Plural(cluster.workers_size(), "worker"), " up, ",
             Plural(cluster.datasets(), "dataset"), ", ", Plural(cluster.running_jobs(), "job"),
             " running, ", cluster.queued_jobs(), " queued\n\n", RenderTable(rows));
}

std::string ReportPlan(const v1::Plan& plan) {
  return RenderTable(PlanRows(plan)) + NodesTable(plan);
}

std::string ReportStats(const v1::Plan& plan, const v1::Summary& summary, ReportFormat format) {
  if (format == ReportFormat::kJson) return StatsJson(plan, summary).Render() + "\n";
  TableRows rows = PlanRows(plan);
  rows.insert(rows.end(), {{"scanned", FormatSize(summary.scanned_bytes())},
                           {"workers", Cat(summary.workers())},
                           {"query", Cat(FormatSize(summary.query_bytes()), " for each machine")},
                           {"rounds", Cat(summary.round_count())},
                           {"exchanged", FormatSize(summary.exchanged_bytes())},
                           {"max received", FormatSize(summary.max_received_bytes())},
                           {"attempts", Cat(summary.attempts())},
                           {"matches", Cat(summary.matches())},
                           {"job time", FormatSeconds(summary.job_seconds())}});
  if (summary.rounds().empty()) return RenderTable(rows) + NodesTable(plan);
  return Cat(RenderTable(rows), NodesTable(plan), "\n", RoundsTable(summary));
}

std::string Plural(uint64_t count, std::string_view noun) {
  return Cat(count, " ", noun, count == 1 ? "" : "s");
}

int CountWorkersUp(const v1::ClusterStatus& cluster) {
  return static_cast<int>(std::count_if(cluster.workers().begin(), cluster.workers().end(),
                                        [](const v1::Worker& worker) { return worker.up(); }));
}

}  // namespace mpcmatch
