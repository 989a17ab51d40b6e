// What mpcctl prints besides matches. Each text ends with a line end.
#pragma once

#include <string>

#include "mpcmatch/v1/mpcmatch.pb.h"

namespace mpcmatch {

// In the order of the choices of --output.
enum class ReportFormat { kTable, kJson };

std::string ReportLoaded(const v1::Dataset& dataset, ReportFormat format);
std::string ReportAppended(const v1::Dataset& dataset, ReportFormat format);
std::string ReportDatasets(const v1::ListDatasetsResponse& list, ReportFormat format);
std::string ReportJobs(const v1::ListJobsResponse& list, ReportFormat format);
std::string ReportCluster(const v1::ClusterStatus& cluster, ReportFormat format);

std::string ReportPlan(const v1::Plan& plan);
std::string ReportStats(const v1::Plan& plan, const v1::Summary& summary, ReportFormat format);

// "1 worker", "2 workers".
std::string Plural(uint64_t count, std::string_view noun);

int CountWorkersUp(const v1::ClusterStatus& cluster);

}  // namespace mpcmatch
