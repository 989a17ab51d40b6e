#include "coordinator/server/catalog.h"

#include <algorithm>

#include "common/block/limits.h"
#include "coordinator/server/catalog_schema.h"

namespace mpcmatch {
namespace {

std::shared_ptr<const StoredSegment> SegmentIn(const Database::Row& row, v1::Format format) {
  const auto text = std::make_shared<StoredText>(row.Integer(0));
  text->facts = {.format = format,
                 .layout = {row.Integer(1), row.Integer(2)},
                 .replicas = static_cast<uint32_t>(row.Integer(3)),
                 .index = row.Integer(7) != 0,
                 .stored_size = row.Integer(8),
                 .valid_utf8 = row.Integer(4) != 0,
                 .histogram = PayloadReader(row.Bytes(5)).Get<Histogram>()};
  return std::make_shared<const StoredSegment>(
      StoredSegment{text, PayloadReader(row.Bytes(6)).GetAll<Arrival>()});
}

bool IsSoundSegment(const std::shared_ptr<const StoredSegment>& segment) {
  const Layout& layout = segment->text->facts.layout;
  return layout.text_size > 0 && layout.block_size > 0 &&
         layout.text_size / layout.block_size <= kMaxBlocks && !segment->arrivals.empty();
}

}  // namespace

absl::StatusOr<std::unique_ptr<Catalog>> Catalog::Open(const std::string& path) {
  MPC_ASSIGN_OR_RETURN(Database database, Database::Open(path));
  MPC_RETURN_IF_ERROR(PrepareCatalog(database, path));
  MPC_ASSIGN_OR_RETURN(const uint64_t cluster, database.ReadInteger("SELECT id FROM cluster"));
  return std::make_unique<Catalog>(std::move(database), cluster);
}

absl::StatusOr<std::vector<WorkerRecord>> Catalog::Workers() {
  const absl::MutexLock lock(&mutex_);
  std::vector<WorkerRecord> workers;
  const auto add = [&](const Database::Row& row) {
    workers.push_back(
        {static_cast<WorkerId>(row.Integer(0)), row.Integer(1), std::string(row.Bytes(2))});
  };
  MPC_RETURN_IF_ERROR(database_.Run("SELECT id, identity, address FROM workers", {}, add));
  return workers;
}

absl::Status Catalog::PutWorker(const WorkerRecord& worker) {
  const absl::MutexLock lock(&mutex_);
  return database_.Run("REPLACE INTO workers VALUES (?, ?, ?)",
                       {worker.id, worker.identity, worker.address});
}

absl::StatusOr<std::vector<Dataset>> Catalog::Datasets() {
  const absl::MutexLock lock(&mutex_);
  std::vector<Dataset> datasets;
  const auto add = [&](const Database::Row& row) {
    datasets.push_back({.name = std::string(row.Bytes(0)),
                        .created_unix_seconds = static_cast<int64_t>(row.Integer(1)),
                        .format = static_cast<v1::Format>(row.Integer(2)),
                        .block_size = row.Integer(3),
                        .replicas = static_cast<uint32_t>(row.Integer(4))});
  };
  MPC_RETURN_IF_ERROR(
      database_.Run("SELECT name, created, format, block_size, replicas FROM datasets", {}, add));
  for (Dataset& dataset : datasets) MPC_RETURN_IF_ERROR(ReadSegments(dataset));
  return datasets;
}

absl::Status Catalog::ReadSegments(Dataset& dataset) {
  const auto add = [&](const Database::Row& row) {
    dataset.segments.push_back(SegmentIn(row, dataset.format));
  };
  MPC_RETURN_IF_ERROR(
      database_.Run("SELECT text, size, block_size, replicas, valid_utf8, histogram, arrivals,"
                    " skip_index, stored_size FROM segments WHERE dataset = ? ORDER BY position",
                    {dataset.name}, add));
  if (dataset.block_size == 0 || dataset.block_size > kMaxBlockSize ||
      !std::ranges::all_of(dataset.segments, IsSoundSegment)) {
    return absl::DataLossError(Cat("the catalog's entry for ", Quote(dataset.name), " is damaged"));
  }
  for (const auto& segment : dataset.segments) MPC_RETURN_IF_ERROR(ReadHoldings(*segment->text));
  return absl::OkStatus();
}

absl::Status Catalog::ReadHoldings(StoredText& text) {
  const auto add = [&](const Database::Row& row) {
    for (const MachineId block : PayloadReader(row.Bytes(1)).GetAll<MachineId>()) {
      if (block < text.facts.layout.machines()) text.holdings.Add(block, row.Integer(0));
    }
  };
  return database_.Run("SELECT worker, blocks FROM holdings WHERE text = ?", {text.id}, add);
}

absl::Status Catalog::PutDataset(const Dataset& dataset) {
  const absl::MutexLock lock(&mutex_);
  return database_.Transact([&] {
    MPC_RETURN_IF_ERROR(database_.Run("DELETE FROM datasets WHERE name = ?", {dataset.name}));
    MPC_RETURN_IF_ERROR(database_.Run(
        "INSERT INTO datasets VALUES (?, ?, ?, ?, ?)",
        {dataset.name, static_cast<uint64_t>(dataset.created_unix_seconds),
         static_cast<uint64_t>(dataset.format), dataset.block_size, dataset.replicas}));
    for (size_t i = 0; i < dataset.segments.size(); ++i) {
      MPC_RETURN_IF_ERROR(WriteSegment(dataset.name, i, *dataset.segments[i]));
    }
    return absl::OkStatus();
  });
}

absl::Status Catalog::ReplaceSegments(const std::string& name, std::span<const TextId> old,
                                      const StoredSegment* added) {
  const absl::MutexLock lock(&mutex_);
  return database_.Transact([&] {
    MPC_ASSIGN_OR_RETURN(
        const uint64_t position,
        old.empty()
            ? database_.ReadInteger("SELECT MAX(position) + 1 FROM segments WHERE dataset = ?",
                                    {name})
            : database_.ReadInteger("SELECT position FROM segments WHERE text = ?", {old.front()}));
    for (const TextId text : old) {
      MPC_RETURN_IF_ERROR(database_.Run("DELETE FROM segments WHERE text = ?", {text}));
    }
    return added == nullptr ? absl::OkStatus() : WriteSegment(name, position, *added);
  });
}

absl::Status Catalog::WriteSegment(const std::string& name, uint64_t position,
                                   const StoredSegment& segment) {
  const TextFacts& facts = segment.text->facts;
  MPC_RETURN_IF_ERROR(database_.Run(
      "INSERT INTO segments VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
      {segment.text->id, name, position, facts.layout.text_size, facts.layout.block_size,
       facts.replicas, uint64_t{facts.valid_utf8}, Database::Blob{Encode(facts.histogram)},
       Database::Blob{EncodeAll(segment.arrivals)}, uint64_t{facts.index}, facts.stored_size}));
  return WriteHoldings(*segment.text);
}

absl::Status Catalog::DeleteDataset(const std::string& name) {
  const absl::MutexLock lock(&mutex_);
  return database_.Run("DELETE FROM datasets WHERE name = ?", {name});
}

absl::Status Catalog::PutHoldings(const StoredText& text) {
  const absl::MutexLock lock(&mutex_);
  return database_.Transact([&] { return WriteHoldings(text); });
}

absl::Status Catalog::WriteHoldings(const StoredText& text) {
  MPC_RETURN_IF_ERROR(database_.Run("DELETE FROM holdings WHERE text = ?", {text.id}));
  for (const auto& [worker, blocks] : text.holdings.ByWorker()) {
    const std::string bytes = EncodeAll(blocks);
    MPC_RETURN_IF_ERROR(
        database_.Run("INSERT INTO holdings SELECT text, ?, ? FROM segments WHERE text = ?",
                      {worker, Database::Blob{bytes}, text.id}));
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<TextId>> Catalog::Tombstones() {
  return ReadTexts("SELECT text FROM tombstones", {});
}

absl::Status Catalog::PutTombstone(TextId text) {
  const absl::MutexLock lock(&mutex_);
  return database_.Run("INSERT INTO tombstones (text) VALUES (?)", {text});
}

absl::StatusOr<std::vector<TextId>> Catalog::RemoveTombstones(absl::Time time) {
  return ReadTexts("DELETE FROM tombstones WHERE since < ? RETURNING text",
                   {static_cast<uint64_t>(absl::ToUnixSeconds(time))});
}

absl::StatusOr<std::vector<TextId>> Catalog::ReadTexts(const std::string& sql,
                                                       const std::vector<Database::Value>& values) {
  const absl::MutexLock lock(&mutex_);
  std::vector<TextId> texts;
  MPC_RETURN_IF_ERROR(database_.Run(
      sql, values, [&texts](const Database::Row& row) { texts.push_back(row.Integer(0)); }));
  return texts;
}

}  // namespace mpcmatch
