#include "coordinator/server/catalog.h"

#include "common/base/random_id.h"
#include "common/daemon/data_dir.h"
#include "coordinator/ingest.h"

namespace mpcmatch {
namespace {

constexpr const char* kSchema[] = {
    "CREATE TABLE cluster (id INTEGER NOT NULL)",
    "CREATE TABLE workers (id INTEGER PRIMARY KEY, identity INTEGER NOT NULL UNIQUE,"
    " address TEXT NOT NULL)",
    "CREATE TABLE datasets (text INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE,"
    " created INTEGER NOT NULL, format INTEGER NOT NULL, size INTEGER NOT NULL,"
    " block_size INTEGER NOT NULL, records INTEGER NOT NULL, replicas INTEGER NOT NULL,"
    " valid_utf8 INTEGER NOT NULL, histogram BLOB NOT NULL)",
    "CREATE TABLE holdings (text INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE,"
    " worker INTEGER NOT NULL, blocks BLOB NOT NULL, PRIMARY KEY (text, worker))",
};

absl::StatusOr<uint64_t> ReadInteger(Database& database, const std::string& sql) {
  uint64_t value = 0;
  MPC_RETURN_IF_ERROR(
      database.Run(sql, {}, [&](const Database::Row& row) { value = row.Integer(0); }));
  return value;
}

absl::Status CreateTables(Database& database) {
  for (const char* table : kSchema) MPC_RETURN_IF_ERROR(database.Run(table));
  MPC_RETURN_IF_ERROR(database.Run("INSERT INTO cluster VALUES (?)", {RandomId()}));
  return database.Run(Cat("PRAGMA user_version = ", kDataFormatVersion));
}

DatasetRecord DatasetIn(const Database::Row& row) {
  const auto text = std::make_shared<StoredText>(row.Integer(0));
  text->facts = {.format = static_cast<v1::Format>(row.Integer(3)),
                 .layout = {row.Integer(4), row.Integer(5)},
                 .records = row.Integer(6),
                 .replicas = static_cast<uint32_t>(row.Integer(7)),
                 .valid_utf8 = row.Integer(8) != 0,
                 .histogram = PayloadReader(row.Bytes(9)).Get<Histogram>()};
  return {std::string(row.Bytes(1)), static_cast<int64_t>(row.Integer(2)), text};
}

}  // namespace

absl::StatusOr<std::unique_ptr<Catalog>> Catalog::Open(const std::string& path) {
  MPC_ASSIGN_OR_RETURN(Database database, Database::Open(path));
  MPC_ASSIGN_OR_RETURN(const uint64_t version, ReadInteger(database, "PRAGMA user_version"));
  MPC_RETURN_IF_ERROR(CheckFormatVersion(path, version));
  MPC_RETURN_IF_ERROR(database.Run("PRAGMA foreign_keys = ON"));
  // Also syncs the deletion of the journal, which is the moment of a commit.
  MPC_RETURN_IF_ERROR(database.Run("PRAGMA synchronous = EXTRA"));
  if (version == 0) MPC_RETURN_IF_ERROR(database.Transact([&] { return CreateTables(database); }));
  MPC_ASSIGN_OR_RETURN(const uint64_t cluster, ReadInteger(database, "SELECT id FROM cluster"));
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

absl::StatusOr<std::vector<DatasetRecord>> Catalog::Datasets() {
  const absl::MutexLock lock(&mutex_);
  std::vector<DatasetRecord> datasets;
  const auto add = [&](const Database::Row& row) { datasets.push_back(DatasetIn(row)); };
  MPC_RETURN_IF_ERROR(database_.Run("SELECT * FROM datasets", {}, add));
  for (const DatasetRecord& dataset : datasets) {
    const Layout& layout = dataset.text->facts.layout;
    if (layout.block_size == 0 || layout.text_size / layout.block_size > kMaxBlocks) {
      return absl::DataLossError(
          Cat("the catalog's entry for ", Quote(dataset.name), " is damaged"));
    }
    MPC_RETURN_IF_ERROR(ReadHoldings(*dataset.text));
  }
  return datasets;
}

absl::Status Catalog::ReadHoldings(StoredText& text) {
  const auto add = [&](const Database::Row& row) {
    for (const MachineId block : PayloadReader(row.Bytes(1)).GetAll<MachineId>()) {
      if (block < text.facts.layout.machines()) text.holdings.Add(block, row.Integer(0));
    }
  };
  return database_.Run("SELECT worker, blocks FROM holdings WHERE text = ?", {text.id}, add);
}

absl::Status Catalog::PutDataset(const DatasetRecord& dataset) {
  const TextFacts& facts = dataset.text->facts;
  const std::string histogram = Encode(facts.histogram);
  const absl::MutexLock lock(&mutex_);
  return database_.Transact([&] {
    MPC_RETURN_IF_ERROR(database_.Run("DELETE FROM datasets WHERE name = ?", {dataset.name}));
    MPC_RETURN_IF_ERROR(database_.Run(
        "INSERT INTO datasets VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        {dataset.text->id, dataset.name, static_cast<uint64_t>(dataset.created_unix_seconds),
         static_cast<uint64_t>(facts.format), facts.layout.text_size, facts.layout.block_size,
         facts.records, facts.replicas, uint64_t{facts.valid_utf8}, Database::Blob{histogram}}));
    return WriteHoldings(*dataset.text);
  });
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
        database_.Run("INSERT INTO holdings SELECT text, ?, ? FROM datasets WHERE text = ?",
                      {worker, Database::Blob{bytes}, text.id}));
  }
  return absl::OkStatus();
}

}  // namespace mpcmatch
