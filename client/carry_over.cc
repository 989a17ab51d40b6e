#include "client/carry_over.h"

#include <algorithm>
#include <array>
#include <utility>

#define XXH_STATIC_LINKING_ONLY
#include <xxhash.h>

namespace mpcmatch {
namespace {

absl::Status DatasetChanged() {
  return absl::AbortedError(
      "the coordinator was lost, and the dataset has changed since the search began; search again");
}

// An empty column is one that was not asked for.
template <typename Column>
uint64_t EntryOf(const Column& column, int row) {
  return row < column.size() ? column.Get(row) : 0;
}

template <typename... Columns>
void EraseRows(int rows, Columns*... columns) {
  (columns->erase(columns->begin(), columns->begin() + std::min(rows, columns->size())), ...);
}

}  // namespace

// The rows so far, in a form that does not depend on how they were divided among events.
class CarryOver::Tally {
 public:
  Tally() {
    XXH3_64bits_reset(&fields_);
    XXH3_64bits_reset(&texts_);
  }

  void AddRow(const v1::MatchBatch& batch, int row) {
    const int name = static_cast<int>(batch.name_indexes(row));
    AddRow(batch.names(name),
           {EntryOf(batch.sections(), name), EntryOf(batch.lines(), row), batch.starts(row),
            batch.ends(row), EntryOf(batch.patterns(), row), EntryOf(batch.distances(), row),
            EntryOf(batch.minus(), row) + 2 * EntryOf(batch.context(), row)});
  }

  void AddRow(const v1::CountBatch& batch, int row) {
    AddRow(row < batch.names_size() ? batch.names(row) : std::string_view(),
           {batch.indexes(row), EntryOf(batch.lines(), row), batch.counts(row)});
  }

  void AddRow(const v1::Preview& preview, int row) {
    const v1::Excerpt& excerpt = preview.excerpts(row);
    AddRow(excerpt.name(), {excerpt.line(), excerpt.start(), excerpt.end(), excerpt.pattern(),
                            excerpt.distance(), excerpt.minus()});
    AddText(excerpt.text());
  }

  // To the last row.
  void AddText(std::string_view text) {
    XXH3_64bits_update(&texts_, text.data(), text.size());
    text_bytes += text.size();
  }

  bool SameAs(const Tally& other) const {
    return XXH3_64bits_digest(&fields_) == XXH3_64bits_digest(&other.fields_) &&
           XXH3_64bits_digest(&texts_) == XXH3_64bits_digest(&other.texts_);
  }

  uint64_t rows = 0;
  uint64_t text_bytes = 0;
  bool line_open = false;  // The text of the last row goes on.

 private:
  void AddRow(std::string_view name, std::array<uint64_t, 8> fields) {
    if (name != name_) {
      name_ = name;
      const size_t size = name.size();
      XXH3_64bits_update(&fields_, &size, sizeof size);
      XXH3_64bits_update(&fields_, name.data(), name.size());
    }
    fields.back() = text_bytes;
    XXH3_64bits_update(&fields_, fields.data(), sizeof fields);
    ++rows;
  }

  XXH3_state_t fields_{};
  XXH3_state_t texts_{};
  std::string name_;  // That of the last row.
};

CarryOver::CarryOver(const EventHandler& on_event)
    : on_event_(on_event), current_(std::make_unique<Tally>()) {}

CarryOver::~CarryOver() = default;

void CarryOver::BeginRun() {
  ++runs_;
  if (delivered_ == nullptr && current_->rows > 0) delivered_ = std::move(current_);
  current_ = std::make_unique<Tally>();
}

absl::Status CarryOver::Take(const v1::SearchResponse& response) {
  absl::Status status = Filter(response);
  failed_ = !status.ok();
  return status;
}

absl::Status CarryOver::Filter(const v1::SearchResponse& response) {
  switch (response.event_case()) {
    case v1::SearchResponse::kPlan:
      if (format_)
        return *format_ == response.plan().format() ? absl::OkStatus() : DatasetChanged();
      format_ = response.plan().format();
      return on_event_(response);
    case v1::SearchResponse::kWarning:
      return warnings_.insert(response.warning().message()).second ? on_event_(response)
                                                                   : absl::OkStatus();
    case v1::SearchResponse::kMatches:
      return TakeMatches(response);
    case v1::SearchResponse::kCounts:
      return TakeCounts(response);
    case v1::SearchResponse::kPreview:
      return TakePreview(response);
    case v1::SearchResponse::kLinePart:
      return TakeText(response.line_part().data(), response.line_part().last());
    case v1::SearchResponse::kSummary: {
      if (delivered_ != nullptr) return DatasetChanged();
      complete_ = true;
      v1::SearchResponse total = response;
      total.mutable_summary()->set_attempts(response.summary().attempts() + runs_ - 1);
      return on_event_(total);
    }
    default:
      return delivered_ == nullptr ? on_event_(response) : absl::OkStatus();
  }
}

absl::Status CarryOver::TakeMatches(const v1::SearchResponse& response) {
  const v1::MatchBatch& batch = response.matches();
  const int rows = batch.starts_size();
  std::string_view texts = batch.texts();
  const auto next_text = [&](int row) {
    const std::string_view text = texts.substr(0, EntryOf(batch.text_sizes(), row));
    texts.remove_prefix(text.size());
    return text;
  };

  int passed = 0;
  for (; delivered_ != nullptr && passed < rows; ++passed) {
    current_->AddRow(batch, passed);
    const bool goes_on = passed == rows - 1 && batch.last_text_continues();
    MPC_RETURN_IF_ERROR(TakeText(next_text(passed), /*last=*/!goes_on));
  }
  if (passed == rows) return absl::OkStatus();

  const size_t passed_bytes = batch.texts().size() - texts.size();
  for (int row = passed; row < rows; ++row) {
    current_->AddRow(batch, row);
    current_->AddText(next_text(row));
  }
  current_->line_open = batch.last_text_continues();
  if (passed == 0) return on_event_(response);
  v1::SearchResponse rest = response;
  v1::MatchBatch& kept = *rest.mutable_matches();
  EraseRows(passed, kept.mutable_name_indexes(), kept.mutable_lines(), kept.mutable_starts(),
            kept.mutable_ends(), kept.mutable_minus(), kept.mutable_text_sizes(),
            kept.mutable_patterns(), kept.mutable_context(), kept.mutable_distances());
  kept.mutable_texts()->erase(0, passed_bytes);
  const uint32_t passed_names = kept.name_indexes(0);
  EraseRows(static_cast<int>(passed_names), kept.mutable_names(), kept.mutable_sections());
  for (uint32_t& index : *kept.mutable_name_indexes()) index -= passed_names;
  return on_event_(rest);
}

template <typename Batch>
absl::StatusOr<int> CarryOver::PassOver(const Batch& batch, int rows) {
  int passed = 0;
  for (int row = 0; row < rows; ++row) {
    current_->AddRow(batch, row);
    if (delivered_ == nullptr) continue;
    ++passed;
    MPC_RETURN_IF_ERROR(CompareIfLevel());
  }
  return passed;
}

// Its histogram is of all results so far, so that of a later run takes the place of an earlier one.
absl::Status CarryOver::TakePreview(const v1::SearchResponse& response) {
  const v1::Preview& preview = response.preview();
  MPC_ASSIGN_OR_RETURN(const int passed, PassOver(preview, preview.excerpts_size()));
  v1::SearchResponse rest = response;
  EraseRows(passed, rest.mutable_preview()->mutable_excerpts());
  return on_event_(rest);
}

absl::Status CarryOver::TakeCounts(const v1::SearchResponse& response) {
  const int rows = response.counts().counts_size();
  MPC_ASSIGN_OR_RETURN(const int passed, PassOver(response.counts(), rows));
  if (passed == 0) return on_event_(response);
  if (passed == rows) return absl::OkStatus();
  v1::SearchResponse rest = response;
  v1::CountBatch& kept = *rest.mutable_counts();
  EraseRows(passed, kept.mutable_counts(), kept.mutable_indexes(), kept.mutable_names(),
            kept.mutable_lines());
  return on_event_(rest);
}

// A line that came in parts in one run may come whole in the next, if a merge has moved the borders
// of the blocks. The caller is still owed its rest in parts.
absl::Status CarryOver::TakeText(std::string_view text, bool last) {
  current_->line_open = !last;
  if (delivered_ != nullptr) {
    const bool owed = delivered_->line_open && current_->rows == delivered_->rows;
    const size_t known = owed ? delivered_->text_bytes - current_->text_bytes : text.size();
    current_->AddText(text.substr(0, known));
    text.remove_prefix(std::min(known, text.size()));
    if (owed || last) MPC_RETURN_IF_ERROR(CompareIfLevel());
    if (delivered_ != nullptr || !owed) return absl::OkStatus();
  }
  current_->AddText(text);
  v1::SearchResponse response;
  response.mutable_line_part()->set_data(std::string(text));
  response.mutable_line_part()->set_last(last);
  return on_event_(response);
}

absl::Status CarryOver::CompareIfLevel() {
  const bool more_text = current_->line_open && current_->text_bytes < delivered_->text_bytes;
  if (current_->rows < delivered_->rows || more_text) return absl::OkStatus();
  return current_->SameAs(*std::exchange(delivered_, nullptr)) ? absl::OkStatus()
                                                               : DatasetChanged();
}

}  // namespace mpcmatch
