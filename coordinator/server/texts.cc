#include "coordinator/server/texts.h"

#include <absl/time/clock.h>

#include "common/base/log.h"
#include "common/base/random_id.h"

namespace mpcmatch {
namespace {

// The ids below this are those of temporary texts.
constexpr TextId kFirstDurableId = TextId{1} << 40;

// A worker that is away for longer keeps the blocks that were dropped meanwhile.
constexpr absl::Duration kTombstoneLife = absl::Hours(30 * 24);

std::map<TextId, std::weak_ptr<StoredText>> TextsIn(std::span<const Dataset> datasets,
                                                    std::span<const TextId> tombstones) {
  std::map<TextId, std::weak_ptr<StoredText>> texts;
  for (const TextId id : tombstones) texts[id] = {};
  for (const Dataset& dataset : datasets) {
    for (const auto& segment : dataset.segments) texts[segment->text->id] = segment->text;
  }
  return texts;
}

}  // namespace

Texts::Texts(Catalog& catalog, std::span<const Dataset> datasets,
             std::span<const TextId> tombstones)
    : catalog_(catalog),
      durable_(TextsIn(datasets, tombstones)),
      chore_(absl::Hours(1), [this](Cancellation&) { RemoveOldTombstones(); }) {}

absl::StatusOr<std::shared_ptr<StoredText>> Texts::New(bool durable) {
  const TextId id = durable ? RandomId() | kFirstDurableId : RandomId() % kFirstDurableId;
  // With make_shared, the weak pointer of its tombstone would keep its 2 KiB for a month.
  std::shared_ptr<StoredText> text = std::make_unique<StoredText>(id);
  if (durable) MPC_RETURN_IF_ERROR(catalog_.PutTombstone(text->id));
  const absl::MutexLock lock(&mutex_);
  std::erase_if(temporary_, [](const auto& entry) { return entry.second.expired(); });
  (durable ? durable_ : temporary_)[text->id] = text;
  return text;
}

std::shared_ptr<StoredText> Texts::Find(TextId id) const {
  const absl::ReaderMutexLock lock(&mutex_);
  for (const Map* texts : {&durable_, &temporary_}) {
    if (const auto text = texts->find(id); text != texts->end()) return text->second.lock();
  }
  return nullptr;
}

Texts::Fate Texts::FateOf(TextId id) const {
  const absl::ReaderMutexLock lock(&mutex_);
  for (const Map* texts : {&durable_, &temporary_}) {
    const auto text = texts->find(id);
    if (text != texts->end()) return text->second.expired() ? Fate::kDead : Fate::kAlive;
  }
  return id < kFirstDurableId ? Fate::kDead : Fate::kUnknown;
}

void Texts::Forget(TextId id) {
  const absl::MutexLock lock(&mutex_);
  durable_.erase(id);
}

void Texts::RemoveOldTombstones() {
  const auto removed = catalog_.RemoveTombstones(absl::Now() - kTombstoneLife);
  if (!removed.ok()) return LogWarning("removing old tombstones: ", removed.status().message());
  const absl::MutexLock lock(&mutex_);
  for (const TextId id : *removed) {
    if (durable_[id].expired()) durable_.erase(id);
  }
}

}  // namespace mpcmatch
