#include "coordinator/server/datasets.h"

#include <algorithm>

#include <absl/strings/ascii.h>
#include <absl/time/clock.h>

#include "common/api/formats.h"
#include "common/base/log.h"
#include "common/base/suggest.h"

namespace mpcmatch {
namespace {

constexpr size_t kMaxDatasetNameSize = 128;

bool IsDatasetName(const std::string& name) {
  const auto allowed = [](char byte) {
    return absl::ascii_isalnum(byte) || byte == '.' || byte == '_' || byte == '-';
  };
  return !name.empty() && name.size() <= kMaxDatasetNameSize && name.front() != '.' &&
         std::ranges::all_of(name, allowed);
}

Dataset NewDatasetLike(const std::string& name, const TextFacts& text) {
  return {.name = name,
          .created_unix_seconds = absl::ToUnixSeconds(absl::Now()),
          .block_size = text.layout.block_size,
          .replicas = text.replicas};
}

// A clock that has been set back does not make an arrival older than the one before it.
std::shared_ptr<const StoredSegment> SegmentAfter(const StoredSegments& earlier,
                                                  const std::shared_ptr<StoredText>& text) {
  const int64_t latest = earlier.empty() ? 0 : earlier.back()->arrivals.back().unix_micros;
  const Arrival arrival{.unix_micros = std::max(absl::ToUnixMicros(absl::Now()), latest),
                        .records = text->facts.records};
  return std::make_shared<const StoredSegment>(StoredSegment{text, {arrival}});
}

}  // namespace

absl::Status CheckFormatToAppend(const Dataset& dataset, v1::Format format) {
  if (format == dataset.format || dataset.segments.empty()) return absl::OkStatus();
  return absl::InvalidArgumentError(
      Cat("dataset ", Quote(dataset.name), " is ", FormatWord(dataset.format),
          ", and the text to append is ", FormatWord(format),
          "; load it under another name, or if it was misjudged, use --format ",
          FormatWord(dataset.format)));
}

absl::Status CheckMayWrite(const Caller& caller, const std::string& name) {
  if (caller.May(Right::kWrite, name)) return absl::OkStatus();
  LogWarning("dataset ", Quote(name), ": refused to let ", caller.name, " write it");
  return absl::PermissionDeniedError(Cat("the token of ", caller.name, " may not write dataset ",
                                         Quote(name), "; ask the cluster's administrator"));
}

Datasets::Datasets(Catalog& catalog, Texts& texts, std::vector<Dataset> stored)
    : catalog_(catalog), texts_(texts) {
  for (Dataset& dataset : stored) {
    Snapshot& snapshot = named_[dataset.name];
    snapshot = std::make_shared<const Dataset>(std::move(dataset));
  }
}

absl::StatusOr<Datasets::Snapshot> Datasets::Find(const std::string& name) const {
  const absl::ReaderMutexLock lock(&mutex_);
  if (const auto dataset = named_.find(name); dataset != named_.end()) return dataset->second;
  return absl::NotFoundError(Cat("dataset ", Quote(name), " not found"));
}

absl::StatusOr<Datasets::Snapshot> Datasets::FindFor(const Caller& caller,
                                                     const std::string& name) const {
  if (auto dataset = Find(name); dataset.ok() && caller.May(Right::kRead, name)) return dataset;
  const auto nearest =
      name.size() > kMaxDatasetNameSize ? std::nullopt : Nearest(name, Names(caller));
  return absl::NotFoundError(
      Cat("dataset ", Quote(name), " not found; ",
          nearest ? Cat("did you mean ", Quote(*nearest), "?") : "\"mpcctl datasets\" lists them"));
}

std::vector<Datasets::Snapshot> Datasets::All(const Caller& reader) const {
  const absl::ReaderMutexLock lock(&mutex_);
  std::vector<Snapshot> datasets;
  for (const auto& [name, dataset] : named_) {
    if (reader.May(Right::kRead, name)) datasets.push_back(dataset);
  }
  return datasets;
}

std::vector<std::string> Datasets::Names(const Caller& reader) const {
  std::vector<std::string> names;
  for (const Snapshot& dataset : All(reader)) names.push_back(dataset->name);
  return names;
}

absl::Status Datasets::CheckName(const std::string& name, bool replace) const {
  if (!IsDatasetName(name)) {
    return absl::InvalidArgumentError(
        Cat(Quote(name), " cannot be a dataset name: the limit is 1 to ", kMaxDatasetNameSize,
            " of A-Za-z0-9._-, not starting with a dot"));
  }
  const absl::ReaderMutexLock lock(&mutex_);
  if (replace || !named_.contains(name)) return absl::OkStatus();
  return absl::AlreadyExistsError(
      Cat("dataset ", Quote(name), " already exists; use --replace or --append, or drop it first"));
}

absl::StatusOr<Datasets::Snapshot> Datasets::Publish(const std::string& name,
                                                     const std::shared_ptr<StoredText>& text,
                                                     bool replace) {
  const absl::MutexLock changing(&change_mutex_);
  MPC_RETURN_IF_ERROR(CheckName(name, replace));
  return Create(NewDatasetLike(name, text->facts), text);
}

absl::StatusOr<Datasets::Snapshot> Datasets::Append(const std::string& name,
                                                    const std::shared_ptr<StoredText>& text) {
  const absl::MutexLock changing(&change_mutex_);
  const Snapshot current = Find(name).value_or(nullptr);
  if (current == nullptr) return Create(NewDatasetLike(name, text->facts), text);
  if (text->facts.layout.text_size == 0) return current;
  MPC_RETURN_IF_ERROR(CheckFormatToAppend(*current, text->facts.format));
  // The dataset may have been made or replaced while the text was being stored.
  text->facts.replicas = current->replicas;
  Dataset dataset = *current;
  if (dataset.segments.empty()) return Create(std::move(dataset), text);
  dataset.segments.push_back(SegmentAfter(current->segments, text));
  MPC_RETURN_IF_ERROR(
      NoteCommit(catalog_.ReplaceSegments(name, {}, dataset.segments.back().get()), *text));
  return Show(std::move(dataset));
}

absl::StatusOr<Datasets::Snapshot> Datasets::ReplaceSegments(
    const std::string& name, std::span<const std::shared_ptr<const StoredSegment>> old,
    const std::shared_ptr<const StoredSegment>& segment) {
  const absl::MutexLock changing(&change_mutex_);
  MPC_ASSIGN_OR_RETURN(const Snapshot current, Find(name));
  Dataset dataset = *current;
  const auto place = std::ranges::search(dataset.segments, old);
  if (place.empty()) {
    return absl::AbortedError(Cat("dataset ", Quote(name), " was replaced meanwhile; try again"));
  }
  const auto after = dataset.segments.erase(place.begin(), place.end());
  if (segment != nullptr) dataset.segments.insert(after, segment);
  std::vector<TextId> ids(old.size());
  std::ranges::transform(old, ids.begin(), [](const auto& each) { return each->text->id; });
  const absl::Status outcome = catalog_.ReplaceSegments(name, ids, segment.get());
  MPC_RETURN_IF_ERROR(segment == nullptr ? outcome : NoteCommit(outcome, *segment->text));
  return Show(std::move(dataset));
}

absl::StatusOr<Datasets::Snapshot> Datasets::Create(Dataset empty,
                                                    const std::shared_ptr<StoredText>& text) {
  Dataset dataset = std::move(empty);
  dataset.format = text->facts.format;
  if (text->facts.layout.text_size > 0) dataset.segments = {SegmentAfter({}, text)};
  MPC_RETURN_IF_ERROR(NoteCommit(catalog_.PutDataset(dataset), *text));
  return Show(std::move(dataset));
}

// A commit can fail in its last sync, or lose its answer, and be there in the next term all the
// same.
absl::Status Datasets::NoteCommit(const absl::Status& outcome, const StoredText& text) {
  if (MayHaveCommitted(outcome)) texts_.Forget(text.id);
  return outcome;
}

Datasets::Snapshot Datasets::Show(Dataset dataset) {
  const auto snapshot = std::make_shared<const Dataset>(std::move(dataset));
  const absl::MutexLock lock(&mutex_);
  return named_[snapshot->name] = snapshot;
}

absl::Status Datasets::Drop(const std::string& name) {
  const absl::MutexLock changing(&change_mutex_);
  MPC_RETURN_IF_ERROR(Find(name).status());
  MPC_RETURN_IF_ERROR(catalog_.DeleteDataset(name));
  const absl::MutexLock lock(&mutex_);
  named_.erase(name);
  return absl::OkStatus();
}

}  // namespace mpcmatch
