// What follows from the fields of a request taken together.
#pragma once

#include "mpcmatch/v1/mpcmatch.pb.h"

namespace mpcmatch {

// Whether its results are records rather than matches.
inline bool SelectsRecords(const v1::SearchRequest& request) {
  return request.records() || request.all_patterns() || !request.not_patterns().empty() ||
         request.invert();
}

// Whether its results are sent, rather than counted.
inline bool ListsResults(const v1::SearchRequest& request) {
  return !request.count_only() && request.count_by() == v1::COUNT_BY_UNSPECIFIED;
}

// Whether a match that overlaps the last one kept of its pattern is no result.
inline bool DropsOverlaps(const v1::SearchRequest& request) {
  return !SelectsRecords(request) &&
         (request.non_overlapping() ||
          (request.syntax() == v1::SYNTAX_REGEX && !request.overlapping()));
}

inline bool HasDistances(const v1::SearchRequest& request) {
  return request.has_mismatches() || request.has_edits();
}

inline bool WantsContext(const v1::SearchRequest& request) {
  return ListsResults(request) && (request.lines_before() > 0 || request.lines_after() > 0);
}

}  // namespace mpcmatch
