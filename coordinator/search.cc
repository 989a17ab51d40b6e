#include "coordinator/search.h"

#include "common/base/log.h"
#include "coordinator/preview_writer.h"
#include "coordinator/segment_search.h"
#include "coordinator/segmenter.h"

namespace mpcmatch {
namespace {

bool AgreesWith(const v1::SearchRequest& request, const Dataset& dataset) {
  return (request.format() == v1::FORMAT_UNSPECIFIED || request.format() == dataset.format) &&
         (request.block_size() == 0 || request.block_size() == dataset.block_size);
}

absl::Status CheckRequest(const SearchCall& call) {
  const v1::SearchRequest& request = call.request;
  if (!v1::Syntax_IsValid(request.syntax()) || !v1::LetterCase_IsValid(request.letter_case()) ||
      !v1::Strand_IsValid(request.strand()) || !v1::Algorithm_IsValid(request.algorithm()) ||
      !v1::CountBy_IsValid(request.count_by())) {
    return absl::InvalidArgumentError(
        "the syntax, case, strand, algorithm or way of counting is not one known here");
  }
  if (request.has_preview()) MPC_RETURN_IF_ERROR(CheckPreview(request));
  if (request.whole_lines() && !SelectsRecords(request)) {
    return absl::InvalidArgumentError("whole_lines needs records");
  }
  if ((request.lines_before() > 0 || request.lines_after() > 0) && !request.whole_lines()) {
    return absl::InvalidArgumentError("lines_before and lines_after need whole_lines");
  }
  if (request.invert() && request.count_by() == v1::COUNT_BY_PATTERN) {
    return absl::InvalidArgumentError("the records of invert cannot be counted by pattern");
  }
  if ((!request.pattern().empty() || !call.input.pattern.empty()) &&
      (!request.patterns().empty() || !call.input.patterns.empty())) {
    return absl::InvalidArgumentError("give pattern or patterns, not both");
  }
  if (request.overlapping() && request.non_overlapping()) {
    return absl::InvalidArgumentError("give overlapping or non_overlapping, not both");
  }
  if (request.has_mismatches() && request.has_edits()) {
    return absl::InvalidArgumentError("give mismatches or edits, not both");
  }
  if (request.count_only() && request.count_by() != v1::COUNT_BY_UNSPECIFIED) {
    return absl::InvalidArgumentError("give count_only or count_by, not both");
  }
  if (call.dataset != nullptr && !AgreesWith(request, *call.dataset)) {
    return absl::InvalidArgumentError("a dataset keeps the format and block size of its load");
  }
  if (request.text_limit() > kMiB) return absl::InvalidArgumentError("text_limit is over 1 MiB");
  const bool has_text = !request.text().empty() || call.input.text != nullptr;
  if (call.dataset != nullptr && (has_text || call.input.stream != nullptr)) {
    return absl::InvalidArgumentError("give a dataset or a text to search, not both");
  }
  if (has_text && call.input.stream != nullptr) {
    return absl::InvalidArgumentError("a text that is streamed must come in chunks alone");
  }
  return absl::OkStatus();
}

// Stores all of the call's text, and searches it as one segment.
absl::Status SearchWholeText(SegmentSearch& search) {
  const SearchCall& call = search.call();
  const TextWriter write = [&call](TextSink& sink) {
    if (!call.request.text().empty()) {
      MPC_RETURN_IF_ERROR(sink.StartSection("text"));
      MPC_RETURN_IF_ERROR(sink.Append(call.request.text()));
    }
    return call.input.text == nullptr ? absl::OkStatus() : call.input.text(sink);
  };
  MPC_ASSIGN_OR_RETURN(const IngestOptions options, search.IngestOptionsFor(call.request.format()));
  MPC_ASSIGN_OR_RETURN(const auto text,
                       Ingest(search.cluster(), options, write, call.cancellation));
  return search.Search(text);
}

absl::Status SearchDataset(SegmentSearch& search, const Dataset& dataset) {
  const StoredSegments& segments = dataset.segments;
  for (size_t i = 0; i < segments.size(); ++i) {
    if (i > 0 && search.answer().full()) break;
    const absl::Status status =
        search.Search(segments[i]->text, std::span(segments).subspan(i + 1));
    if (absl::IsUnavailable(status) || absl::IsDataLoss(status)) {
      return Annotate(status, Cat("dataset ", Quote(dataset.name),
                                  segments.size() > 1 ? Cat(", segment ", i + 1) : ""));
    }
    MPC_RETURN_IF_ERROR(status);
  }
  return absl::OkStatus();
}

absl::Status RunSearch(Cluster& cluster, const SearchCall& call, const PatternSources& sources,
                       JobTable::Entry& entry) {
  SegmentSearch search(cluster, call, sources, entry);
  MPC_RETURN_IF_ERROR(search.Start());
  if (call.dataset != nullptr) {
    MPC_RETURN_IF_ERROR(SearchDataset(search, *call.dataset));
  } else {
    MPC_RETURN_IF_ERROR(call.input.stream ? SearchStream(search) : SearchWholeText(search));
  }
  return search.Finish();
}

}  // namespace

absl::Status ServeSearch(Cluster& cluster, JobTable& jobs, const SearchCall& call) {
  MPC_RETURN_IF_ERROR(CheckRequest(call));
  const PatternSources sources(call.request, call.input);
  JobTable::Entry entry(jobs, call.cancellation);
  if (call.request.explain()) return RunSearch(cluster, call, sources, entry);
  MPC_RETURN_IF_ERROR(entry.Open(call.owner, call.request.dataset(), sources.all().front()));
  absl::Status status = RunSearch(cluster, call, sources, entry);
  if (!status.ok()) LogInfo("job ", entry.id(), ": ", status.message());
  entry.Close(status);
  return status;
}

}  // namespace mpcmatch
