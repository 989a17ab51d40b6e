#include "coordinator/server/datasets.h"

#include <algorithm>

#include <absl/strings/ascii.h>
#include <absl/time/clock.h>

#include "common/base/log.h"
#include "common/base/random_id.h"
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

}  // namespace

Datasets::Datasets(Catalog& catalog, const std::vector<DatasetRecord>& stored) : catalog_(catalog) {
  for (const DatasetRecord& dataset : stored) {
    named_[dataset.name] = dataset;
    texts_[dataset.text->id] = dataset.text;
  }
}

std::shared_ptr<StoredText> Datasets::NewText() {
  auto text = std::make_shared<StoredText>(RandomId());
  const absl::MutexLock lock(&mutex_);
  std::erase_if(texts_, [](const auto& entry) { return entry.second.expired(); });
  texts_[text->id] = text;
  return text;
}

std::shared_ptr<StoredText> Datasets::FindText(TextId id) const {
  const absl::ReaderMutexLock lock(&mutex_);
  const auto text = texts_.find(id);
  return text == texts_.end() ? nullptr : text->second.lock();
}

absl::StatusOr<DatasetRecord> Datasets::Find(const std::string& name) const {
  const absl::ReaderMutexLock lock(&mutex_);
  if (const auto dataset = named_.find(name); dataset != named_.end()) return dataset->second;
  std::vector<std::string> names;
  names.reserve(named_.size());
  for (const auto& [known, dataset] : named_) names.push_back(known);
  const auto nearest = name.size() > kMaxDatasetNameSize ? std::nullopt : Nearest(name, names);
  return absl::NotFoundError(
      Cat("dataset ", Quote(name), " not found; ",
          nearest ? Cat("did you mean ", Quote(*nearest), "?") : "\"mpcctl datasets\" lists them"));
}

std::vector<DatasetRecord> Datasets::All() const {
  const absl::ReaderMutexLock lock(&mutex_);
  std::vector<DatasetRecord> datasets;
  datasets.reserve(named_.size());
  for (const auto& [name, dataset] : named_) datasets.push_back(dataset);
  return datasets;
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
      Cat("dataset ", Quote(name), " already exists; use --replace, or drop it first"));
}

absl::StatusOr<DatasetRecord> Datasets::Publish(const std::string& name, bool replace,
                                                std::shared_ptr<StoredText> text) {
  const absl::MutexLock changing(&change_mutex_);
  MPC_RETURN_IF_ERROR(CheckName(name, replace));
  const DatasetRecord dataset{name, absl::ToUnixSeconds(absl::Now()), std::move(text)};
  MPC_RETURN_IF_ERROR(catalog_.PutDataset(dataset));
  LogInfo("dataset ", name, ": loaded ", FormatSize(dataset.text->facts.layout.text_size));
  const absl::MutexLock lock(&mutex_);
  return named_[name] = dataset;
}

absl::Status Datasets::Drop(const std::string& name) {
  const absl::MutexLock changing(&change_mutex_);
  MPC_RETURN_IF_ERROR(Find(name).status());
  MPC_RETURN_IF_ERROR(catalog_.DeleteDataset(name));
  LogInfo("dataset ", name, ": dropped");
  const absl::MutexLock lock(&mutex_);
  named_.erase(name);
  return absl::OkStatus();
}

}  // namespace mpcmatch
