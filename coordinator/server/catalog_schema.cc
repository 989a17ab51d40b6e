#include "coordinator/server/catalog_schema.h"

#include <utility>
#include <vector>

#include "common/base/random_id.h"
#include "common/daemon/data_dir.h"
#include "common/mpc/message.h"
#include "coordinator/dataset.h"

namespace mpcmatch {
namespace {

absl::Status RunAll(Database& database, std::initializer_list<const char*> statements) {
  for (const char* statement : statements) MPC_RETURN_IF_ERROR(database.Run(statement));
  return absl::OkStatus();
}

absl::Status CreateClusterTables(Database& database) {
  MPC_RETURN_IF_ERROR(RunAll(
      database, {"CREATE TABLE cluster (id INTEGER NOT NULL)",
                 "CREATE TABLE workers (id INTEGER PRIMARY KEY, identity INTEGER NOT NULL UNIQUE,"
                 " address TEXT NOT NULL)"}));
  return database.Run("INSERT INTO cluster VALUES (?)", {RandomId()});
}

absl::Status CreateDatasetTables(Database& database) {
  return RunAll(
      database,
      {"CREATE TABLE datasets (name TEXT PRIMARY KEY, created INTEGER NOT NULL,"
       " format INTEGER NOT NULL, block_size INTEGER NOT NULL, replicas INTEGER NOT NULL)",
       "CREATE TABLE segments (text INTEGER PRIMARY KEY,"
       " dataset TEXT NOT NULL REFERENCES datasets ON DELETE CASCADE, position INTEGER NOT NULL,"
       " size INTEGER NOT NULL, block_size INTEGER NOT NULL, replicas INTEGER NOT NULL,"
       " valid_utf8 INTEGER NOT NULL, histogram BLOB NOT NULL, arrivals BLOB NOT NULL,"
       " skip_index INTEGER NOT NULL, stored_size INTEGER NOT NULL, UNIQUE (dataset, position))",
       "CREATE TABLE holdings (text INTEGER NOT NULL REFERENCES segments ON DELETE CASCADE,"
       " worker INTEGER NOT NULL, blocks BLOB NOT NULL, PRIMARY KEY (text, worker))",
       "CREATE TABLE tombstones (text INTEGER PRIMARY KEY,"
       " since INTEGER NOT NULL DEFAULT (unixepoch()))",
       "CREATE TRIGGER text_committed AFTER INSERT ON segments"
       " BEGIN DELETE FROM tombstones WHERE text = new.text; END",
       "CREATE TRIGGER text_dropped AFTER DELETE ON segments"
       " BEGIN REPLACE INTO tombstones (text) VALUES (old.text); END"});
}

// In version 1 a dataset is one text. That becomes its only segment, unless it is empty.
absl::Status MigrateFromVersion1(Database& database) {
  MPC_RETURN_IF_ERROR(RunAll(database, {"ALTER TABLE datasets RENAME TO datasets_1",
                                        "ALTER TABLE holdings RENAME TO holdings_1"}));
  MPC_RETURN_IF_ERROR(CreateDatasetTables(database));
  MPC_RETURN_IF_ERROR(database.Run(
      "INSERT INTO datasets SELECT name, created, format, block_size, replicas FROM datasets_1"));
  std::vector<std::pair<TextId, Arrival>> loads;
  const auto add = [&loads](const Database::Row& row) {
    loads.emplace_back(row.Integer(0), Arrival{.unix_micros = static_cast<int64_t>(row.Integer(1)),
                                               .records = row.Integer(2)});
  };
  MPC_RETURN_IF_ERROR(database.Run(
      "SELECT text, created * 1000000, records FROM datasets_1 WHERE size > 0", {}, add));
  for (const auto& [text, arrival] : loads) {
    MPC_RETURN_IF_ERROR(
        database.Run("INSERT INTO segments SELECT text, name, 0, size, block_size, replicas,"
                     " valid_utf8, histogram, ?, TRUE, size FROM datasets_1 WHERE text = ?",
                     {Database::Blob{Encode(arrival)}, text}));
  }
  return RunAll(database, {"INSERT INTO holdings SELECT * FROM holdings_1", "DROP TABLE holdings_1",
                           "DROP TABLE datasets_1"});
}

}  // namespace

absl::Status PrepareCatalog(Database& database, const std::string& path) {
  MPC_ASSIGN_OR_RETURN(const uint64_t version, database.ReadInteger("PRAGMA user_version"));
  MPC_RETURN_IF_ERROR(CheckFormatVersion(path, version, kCoordinatorData));
  MPC_RETURN_IF_ERROR(database.Run("PRAGMA foreign_keys = ON"));
  // Also syncs the deletion of the journal, which is the moment of a commit.
  MPC_RETURN_IF_ERROR(database.Run("PRAGMA synchronous = EXTRA"));
  // Else a large change spills to /var/tmp or /tmp, which a container may be unable to write.
  MPC_RETURN_IF_ERROR(database.Run("PRAGMA temp_store = MEMORY"));
  if (version == kCoordinatorData.version) return absl::OkStatus();
  return database.Transact([&] {
    if (version == 0) MPC_RETURN_IF_ERROR(CreateClusterTables(database));
    MPC_RETURN_IF_ERROR(version == 0 ? CreateDatasetTables(database)
                                     : MigrateFromVersion1(database));
    return database.Run(Cat("PRAGMA user_version = ", kCoordinatorData.version));
  });
}

}  // namespace mpcmatch
