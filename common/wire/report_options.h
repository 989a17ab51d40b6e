// What follows from the fields of a ReportOptions, for both sides of the protocol.
#pragma once

#include "mpcmatch/cluster/cluster.pb.h"

namespace mpcmatch {

// Whether only the first matches of a record get a row.
inline bool ReportsRecords(const cluster::ReportOptions& options) {
  return options.detail() == cluster::DETAIL_FIRST_OF_RECORD ||
         options.detail() == cluster::DETAIL_FIRST_OF_PATTERN;
}

// Whether the results among the records inside a block are counted, and not listed.
inline bool CountsRecords(const cluster::ReportOptions& options) {
  return options.verdicts() >= cluster::VERDICTS_COUNTED;
}

}  // namespace mpcmatch
